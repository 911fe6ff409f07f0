/** The methods that test clients and routers of both languages have a function for. */
export const HTTP_METHODS = "get post put patch delete head options";
