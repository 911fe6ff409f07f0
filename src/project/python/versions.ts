/** Questions about the oldest Python that a project supports. Both are answered with no if it is not known. */
import type { PythonProject } from "./project.js";

export function isBeforePython({ pythonVersion }: PythonProject, minorOf3: number): boolean {
  return pythonVersion !== undefined && (pythonVersion[0] < 3 || pythonVersion[1] < minorOf3);
}

export function requiresPython(project: PythonProject, minorOf3: number): boolean {
  return project.pythonVersion !== undefined && !isBeforePython(project, minorOf3);
}
