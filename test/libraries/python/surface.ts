/** A class or a module of a real library. Names are separated by white space. */
export interface Surface {
  /** Its name in our description, if that is neither its real name nor an alias of it. */
  describedAs?: string;
  /** The class to which its description hands any name that it lacks. */
  passesOn?: string;
  /** Members that the description leaves out because they never use the database. */
  harmless?: string;
  /** Members that it leaves out because what decides their use of the database cannot be read from the code. */
  undecided?: string;
}

export interface LibrarySurface {
  /** What `INSTALLED_APPS` must hold for its classes to be imported. */
  djangoApps?: string;
  /** By the dotted name under which Python finds each. */
  surfaces: Record<string, Surface>;
}
