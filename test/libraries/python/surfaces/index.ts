import type { LibrarySurface } from "../surface.js";
import { django } from "./django.js";

export const LIBRARIES: LibrarySurface[] = [django];
