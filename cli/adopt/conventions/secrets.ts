import type { Draft, Field } from "../draft.ts";
import { spacedName } from "../identifiers.ts";
import {
  addOptions,
  fieldsOf,
  isFreeText,
  isInKey,
  isReference,
  sampleOf,
  type Survey,
} from "./convention.ts";

const SECRET_NAME = new RegExp(
  [
    "(^| )(password|passwd|pwd|passphrase|passcode|salt|token|secret|credentials?)$",
    "(^| )(password|passwd|pass|pwd|pw|pin|token|secret|key|remember|reset|activation) ?(hash|digest|encrypted|ciphertext)$",
    "(^| )(api|private|secret|access|auth|signing|encryption|session|otp|totp) ?key$",
    "(^| )(recovery|backup) codes$",
    "^(hash|pass|session data|security stamp|(access|refresh|auth|api|session)token)$",
  ].join("|"),
);
/** The password hashes of crypt, Django, Werkzeug and LDAP, signed tokens, and private keys. */
const SECRET_VALUE =
  /^(\$(2[abxy]?|argon2\w*|scrypt|pbkdf2[\w-]*|apr1|[156yPHS])\$\S{8}|(pbkdf2_sha\d+|argon2|bcrypt(_sha256)?|scrypt|sha1|md5)\$\S{4}|(pbkdf2|scrypt):\w+:|\{S?SHA\d*\}|eyJ[\w-]+\.eyJ[\w-]+\.|[sr]k_(live|test)_|-----BEGIN [A-Z ]*PRIVATE KEY)/;

const HASH_HELP = "This holds a hash. What you type is stored as it is.";

function looksSecret(draft: Draft, field: Field): boolean {
  const { builder, config, options } = field.choice;
  const mayBeOne =
    isFreeText(field) || builder === "blob" || config?.mode === "json" || options?.kind === "uuid";
  const name = spacedName(field);
  const isSessionId =
    /(^| )sessions?$/.test(spacedName(draft)) && /^(sid|session id)$/.test(name) && builder === "text";
  if (mayBeOne && (SECRET_NAME.test(name) || isSessionId)) return true;
  const sample = sampleOf(field);
  return sample.filter((text) => SECRET_VALUE.test(text)).length * 2 > sample.length;
}

/** A session's or a token's key is the secret itself, and a row cannot be shown without its key. */
function isKeyedBySecret(draft: Draft): boolean {
  const isSignIn = draft.isBookkeeping && /(sessions?|authtoken_token|^cache)$/.test(draft.name);
  const isSecretKey = (field: Field): boolean =>
    isInKey(draft, field) && !isReference(draft, field) && looksSecret(draft, field);
  return isSignIn || draft.columns.some(isSecretKey);
}

export function markSecrets({ drafts, report }: Survey): void {
  for (const draft of drafts.filter(isKeyedBySecret)) {
    draft.options = { unlisted: true, restrictAdmins: true };
    report("Open to nobody, since their keys or values let people sign in", draft.name);
  }
  for (const [draft, field] of fieldsOf(drafts)) {
    if (isInKey(draft, field) || isReference(draft, field) || !looksSecret(draft, field)) continue;
    const isHash = /pass|pwd|hash|digest/.test(spacedName(field));
    addOptions(field, { secret: true, help: isHash && !draft.isView ? HASH_HELP : undefined });
    report("Secret, so in no list, label, search, export or history", `${draft.name}.${field.name}`);
  }
}
