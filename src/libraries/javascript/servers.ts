/** A top-level statement that makes a web framework's application, or that starts a server. */
export const MAKES_APPLICATION =
  /^(await )?[\w.]*\.listen\(|^(export )?(const|let|var) (app|application|server|fastify)\b[^=\n]*= *(await )?(express|[Ff]astify|polka|require\(["'](express|fastify)["']\)|new Koa|NestFactory\.create\b[^(\n]*)\(/m;

/** Packages with which a program stays up to serve requests, messages or a window. */
export const SERVICE_FRAMEWORK =
  /^(express|fastify|koa|hono|elysia|polka|restify|@hapi\/hapi|@nestjs\/core|@apollo\/server|apollo-server[\w-]*|socket\.io|electron|discord\.js|eris|telegraf|grammy|node-telegram-bot-api|@slack\/bolt|tmi\.js|whatsapp-web\.js|(@[\w-]+\/)?baileys)(\/|$)/;
