/** A top-level statement that makes a web framework's application, or that starts a server. */
export const MAKES_APPLICATION =
  /^(await )?[\w.]*\.listen\(|^(export )?(const|let|var) (app|application|server|fastify)\b[^=\n]*= *(await )?(express|[Ff]astify|polka|require\(["'](express|fastify)["']\)|new Koa|NestFactory\.create\b[^(\n]*)\(/m;
