/** A top-level statement that makes a web framework's application, or that starts a server. */
export const MAKES_APPLICATION = new RegExp(
  [
    /^(await )?[\w.]*\.listen\(|^(Bun\.|Deno\.)?serve\(/,
    /^(export )?(const|let|var) (app|application|server|fastify)\b[^=\n]*= *(await )?(express|[Ff]astify|polka|require\(["'](express|fastify)["']\)|new Koa|[Hh]api\.server|restify\.createServer|NestFactory\.create)(<[^(\n]*>)?\(/,
    // With these a router is made in the same way, so the application is the one that mounts others.
    /^(export )?const app\b[^=\n]*= *new (\w*Hono\b[^]*\.route|Elysia\b[^]*\.listen)\(/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "m",
);

/** Packages with which a program stays up to serve requests, messages or a window. */
export const SERVICE_FRAMEWORK =
  /^(express|fastify|koa|hono|elysia|polka|restify|@hapi\/hapi|@nestjs\/core|@apollo\/server|apollo-server[\w-]*|socket\.io|electron|discord\.js|eris|telegraf|grammy|node-telegram-bot-api|@slack\/bolt|tmi\.js|whatsapp-web\.js|(@[\w-]+\/)?baileys)(\/|$)/;
