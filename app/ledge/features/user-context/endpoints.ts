import { kitEndpoint } from "../../core/api/define-endpoint.ts";
import {
  arrayOf,
  BOOLEAN,
  INTEGER,
  nullable,
  objectOf,
  TEXT,
  VALUES,
  withData,
} from "../../core/api/json-schemas.ts";
import { readJson } from "../../core/http/body.ts";
import { badQuery } from "../../core/schema/query.ts";
import { markRead } from "./notify.ts";
import { readUserContext } from "./user-context.ts";

const CONTEXT = objectOf({
  userPreferences: VALUES,
  userScopes: arrayOf(objectOf({ name: TEXT, teamId: nullable(TEXT) })),
  notifications: arrayOf(
    objectOf({
      id: INTEGER,
      title: TEXT,
      body: nullable(TEXT),
      href: nullable(TEXT),
      createdAt: TEXT,
      read: BOOLEAN,
    }),
  ),
  flags: arrayOf(TEXT),
  seq: INTEGER,
});

export const getContext = kitEndpoint({
  method: "GET",
  path: "_context",
  summary: "The caller's preferences, scopes, flags and notifications",
  responses: { 200: withData(CONTEXT) },
  handle: readUserContext,
});

export const markNotificationsRead = kitEndpoint({
  method: "POST",
  path: "_notifications/read",
  summary: "Mark notifications as read",
  body: objectOf({}, { ids: arrayOf(INTEGER) }),
  responses: { 204: null },
  async handle(args) {
    const { ids } = await readJson(args.request);
    if (ids !== undefined && !(Array.isArray(ids) && ids.every(Number.isInteger)))
      throw badQuery("ids must be a list of numbers. Leave it out to mark all.");
    await markRead(args, ids);
  },
});
