import { createServer } from "node:http";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { createEmailClient, MailLayout, mailgunProvider, resendProvider } from "#ledge/mail/server";

const message = {
  from: "App <app@example.com>",
  to: ["a@example.com", "b@example.com"],
  subject: "Grüße",
  html: "<p>Hi</p>",
  text: "Hi",
  idempotencyKey: "mail-1",
};
let [baseUrl, received, answer] = [];

const server = createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    received = new Request(baseUrl + request.url, {
      method: request.method,
      headers: request.headers,
      body: Buffer.concat(chunks),
    });
    if (answer) response.writeHead(answer.status, answer.headers).end(answer.body);
  });
});

beforeAll(async () => {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  baseUrl = `http://127.0.0.1:${server.address().port}`;
});
beforeEach(() => {
  answer = { status: 200, body: '{"id": "sent-1"}' };
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

const PROVIDERS = {
  mailgun: {
    make: (options) => mailgunProvider({ apiKey: "secret-key", domain: "mg.example.com", ...options }),
    async read(request) {
      const form = await request.formData();
      return { ...Object.fromEntries(form), to: form.getAll("to") };
    },
    expected: {
      path: "/v3/mg.example.com/messages",
      headers: { authorization: `Basic ${btoa("api:secret-key")}` },
      body: { "o:tracking-clicks": "no" },
    },
  },
  resend: {
    make: (options) => resendProvider({ apiKey: "secret-key", ...options }),
    read: (request) => request.json(),
    expected: {
      path: "/emails",
      headers: { authorization: "Bearer secret-key", "idempotency-key": "mail-1", "user-agent": "ledge" },
      body: {},
    },
  },
};

describe.each(Object.entries(PROVIDERS))("%s", (name, { make, read, expected }) => {
  const failure = (options) =>
    make({ baseUrl, ...options })
      .send(message)
      .catch((error) => error);

  test("posts the mail and returns its id", async () => {
    const provider = make({ baseUrl });
    expect([provider.name, await provider.send(message)]).toEqual([name, { id: "sent-1" }]);
    const { idempotencyKey: _key, ...mail } = message;
    expect([received.method, new URL(received.url).pathname]).toEqual(["POST", expected.path]);
    expect(Object.fromEntries(received.headers)).toMatchObject(expected.headers);
    expect(await read(received)).toEqual({ ...mail, ...expected.body });
  });

  test.each([
    [{ status: 401, body: "Forbidden" }, { permanent: true }, "401. Check the API key"],
    [{ status: 422, body: '{"message": "Invalid to"}' }, { permanent: true }, "422: Invalid to"],
    [
      { status: 429, headers: { "retry-after": "30" }, body: "{}" },
      { permanent: false, retryAfter: 30 },
      "429",
    ],
    [{ status: 500, body: '{"message": "Oops"}' }, { permanent: false }, "500: Oops"],
    [{ status: 502, body: "<html>Bad gateway</html>" }, { permanent: false }, "502."],
    [{ status: 200, body: "<html>A proxy</html>" }, { permanent: false }, "without the mail's id"],
  ])("reports %j", async (given, verdict, words) => {
    answer = given;
    const error = await failure();
    expect(error).toMatchObject({
      name: "DeliveryError",
      ...verdict,
      message: expect.stringContaining(words),
    });
    expect(error.message).not.toContain("secret-key");
  });

  test("gives up on a server that never answers", async () => {
    answer = undefined;
    expect(await failure({ timeoutMs: 50 })).toMatchObject({
      permanent: false,
      message: expect.stringContaining("did not answer in time"),
    });
  });
});

test.each([
  [undefined, "api.mailgun.net"],
  ["eu", "api.eu.mailgun.net"],
])("Mailgun's region %s is %s", async (region, host) => {
  const fetched = vi.spyOn(globalThis, "fetch").mockResolvedValue(Response.json({ id: "1" }));
  await PROVIDERS.mailgun.make({ region }).send(message);
  expect(new URL(fetched.mock.calls[0][0]).host).toBe(host);
  fetched.mockRestore();
});

test("a client resolves its provider and sender at the first send, and renders HTML and text", async () => {
  const send = vi.fn(async () => ({ id: "1" }));
  const [provider, from] = [vi.fn(() => ({ name: "fake", send })), vi.fn(async () => "app@example.com")];
  const client = createEmailClient({ provider, from });
  expect(provider).not.toHaveBeenCalled();

  const react = (
    <MailLayout title="Title" button={{ label: "Open", href: "https://example.com/?a=1&b=2" }}>
      {"1 < 2"}
    </MailLayout>
  );
  for (const to of ["a@example.com", ["b@example.com"]])
    expect(await client.send({ to, subject: "S", react })).toEqual({ id: "1" });
  expect([provider.mock.calls.length, from.mock.calls.length]).toEqual([1, 1]);
  expect(send.mock.calls[0][0]).toMatchObject({
    from: "app@example.com",
    to: ["a@example.com"],
    html: expect.stringContaining("1 &lt; 2"),
    text: "Title\n\n1 < 2\n\nOpen https://example.com/?a=1&b=2",
  });
});
