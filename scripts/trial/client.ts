import { CommandError } from "../../cli/errors.ts";

/** The answer to a write. */
export interface Written<Data> {
  data: Data;
  commit: string;
}

/** Talks to a running app as one browser or program would. */
export class Client {
  readonly origin: string;
  /** A cookie, a token, or nothing for a visitor. */
  readonly credentials: Record<string, string>;

  constructor(origin: string, credentials: Record<string, string> = {}) {
    this.origin = origin;
    this.credentials = credentials;
  }

  fetch(method: string, path: string, body?: BodyInit): Promise<Response> {
    // A connection that is kept can be closed by the server just as it is used again.
    const headers = { ...this.credentials, connection: "close" };
    return fetch(new URL(path, this.origin), { method, body, headers, redirect: "manual" });
  }

  /** Fails unless the answer has this status, or by default any of success. */
  async send(method: string, path: string, body?: BodyInit, status?: number): Promise<Response> {
    const response = await this.fetch(method, path, body);
    if (status === undefined ? response.ok : response.status === status) return response;
    const text = (await response.text()).slice(0, 1000);
    throw new CommandError(`${method} ${path} answered ${response.status}, not ${status ?? "2xx"}: ${text}`);
  }

  async page(path: string): Promise<string> {
    return (await this.send("GET", path, undefined, 200)).text();
  }

  async get<Answer>(path: string): Promise<Answer> {
    return JSON.parse(await this.page(`/api/v1/${path}`));
  }

  /** Sends a Blob as it is, and anything else as JSON. */
  async write<Data = { id: string }>(
    method: string,
    path: string,
    body: object = {},
    status?: number,
  ): Promise<Written<Data>> {
    const sent = body instanceof Blob ? body : new Blob([JSON.stringify(body)], { type: "application/json" });
    const response = await this.send(method, `/api/v1/${path}`, sent, status);
    const { data }: { data: Data } = JSON.parse((await response.text()) || "{}");
    return { data, commit: response.headers.get("ledge-commit") ?? "" };
  }

  post<Data = { id: string }>(path: string, body?: object, status?: number): Promise<Written<Data>> {
    return this.write("POST", path, body, status);
  }
}
