/** In seconds. */
export const LINK_LIFETIME = 15 * 60;
export const SESSION_LIFETIME = 30 * 24 * 60 * 60;
/** A sign-in that is used after this long gets its full lifetime again. */
export const SESSION_RENEWAL = 24 * 60 * 60;
