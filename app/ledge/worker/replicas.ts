import type { D1Database, D1DatabaseSession } from "@cloudflare/workers-types";
import { sessionCookieName } from "../core/auth/identify.ts";
import { readCookie } from "../core/http/cookies.ts";
import { isSafeMethod } from "../core/http/methods.ts";

// A D1 session never reads anything older than what it has seen. One that starts at the primary, as every
// signed-in request does to learn who it is from, therefore sees all earlier writes wherever it reads next.

const COOKIE = "ledge.bookmark";
const HEADER = "ledge-bookmark";
const BOOKMARK = /^[\da-f]{8}(-[\da-f]{8}){2}-[\da-f]{32}$/;
/** Far longer than a replica lags. */
const COOKIE_SECONDS = 300;

function isSignIn(url: URL): boolean {
  return url.pathname.startsWith("/login") || url.pathname.startsWith("/api/v1/_passkeys");
}

/** Only a signed-out read may start at a replica, and not before its sender's last write has reached that. */
export function openSession(d1: D1Database, request: Request, url: URL): D1DatabaseSession {
  const hasCredentials = request.headers.has("authorization") || readCookie(request, sessionCookieName(url));
  if (hasCredentials || !isSafeMethod(request) || isSignIn(url)) return d1.withSession("first-primary");
  const bookmark = request.headers.get(HEADER) ?? readCookie(request, COOKIE);
  if (bookmark === undefined) return d1.withSession("first-unconstrained");
  return d1.withSession(BOOKMARK.test(bookmark) ? bookmark : "first-primary");
}

/** Tells a writer where the database stands. A browser that will read signed out next keeps that as a cookie. */
export function passBookmark(
  session: D1DatabaseSession,
  { request, url, isSignedIn }: { request: Request; url: URL; isSignedIn: boolean },
  headers: Headers,
): void {
  const bookmark = session.getBookmark();
  if (isSafeMethod(request) || isSignIn(url) || !bookmark || !BOOKMARK.test(bookmark)) return;
  headers.set(HEADER, bookmark);
  if (isSignedIn && url.pathname !== "/logout") return;
  const secure = url.protocol === "https:" ? "; Secure" : "";
  headers.append(
    "set-cookie",
    `${COOKIE}=${bookmark}; Max-Age=${COOKIE_SECONDS}; Path=/; HttpOnly; SameSite=Lax${secure}`,
  );
}
