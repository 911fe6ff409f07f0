/** Django's password hashers, and the calls that run one. */
import { argument, type Arguments } from "../../../model/machine.js";
import { isNone } from "../../../model/values.js";
import { AUTH } from "./names.js";

const HASHERS = "django.contrib.auth.hashers";
export const DEFAULT_HASHER = `${HASHERS}.PBKDF2PasswordHasher`;
export const FAST_HASHER = `${HASHERS}.MD5PasswordHasher`;

/** Where each takes the password, counting `self`. */
const PASSWORD_POSITIONS = new Map<string, [position: number | undefined, keyword: string]>([
  [`${HASHERS}.make_password`, [0, "password"]],
  [`${AUTH}.AbstractBaseUser.set_password`, [1, "raw_password"]],
  [`${AUTH}.UserManager.create_user`, [3, "password"]],
  [`${AUTH}.UserManager.create_superuser`, [3, "password"]],
  [`${AUTH}.UserManager._create_user`, [3, "password"]],
  ["django.test.Client.login", [undefined, "password"]],
]);

/** The name of a hasher that is slow on purpose, such as `Argon2`. */
export function slowHasherName(path: string): string | undefined {
  return /^django\.contrib\.auth\.hashers\.(PBKDF2|Argon2|BCrypt|Scrypt)\w*PasswordHasher$/.exec(path)?.[1];
}

/** Without a password, a user gets an unusable one, and nothing is hashed. */
export function hashesPassword(callee: string, args: Arguments): boolean {
  const place = PASSWORD_POSITIONS.get(callee);
  const password = place && argument(args, ...place);
  const choosesHasher = callee.startsWith(HASHERS) && argument(args, 2, "hasher") !== undefined;
  return password !== undefined && !isNone(password) && !choosesHasher;
}
