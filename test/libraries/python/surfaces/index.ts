import type { LibrarySurface } from "../surface.js";
import { clients } from "./clients.js";
import { django, djangoAddOns } from "./django.js";

export const LIBRARIES: LibrarySurface[] = [clients, django, djangoAddOns];
