/** A module of the project. */
export interface ProjectModule {
  /** Its identity: the source file, or the folder of a package that has none. */
  path: string;
  /** The dotted name under which it is imported. */
  name: string;
  /** Absent for a namespace package and for a compiled extension, which is opaque. */
  file?: string;
  /** Set for a package: the folders that hold its submodules. */
  directories?: string[];
}
