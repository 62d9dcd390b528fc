import Alert from "@mui/joy/Alert";
import Button from "@mui/joy/Button";
import FormControl from "@mui/joy/FormControl";
import FormHelperText from "@mui/joy/FormHelperText";
import FormLabel from "@mui/joy/FormLabel";
import Input from "@mui/joy/Input";
import type { ReactElement } from "react";
import {
  data,
  Form,
  Link,
  redirect,
  useActionData,
  useLoaderData,
  useLocation,
  useNavigation,
} from "react-router";
import { LINK_LIFETIME } from "../../../core/auth/lifetimes.ts";
import { requestLink, safeReturnPath } from "../../../core/auth/sign-in.tsx";
import { useViewer } from "../../client/viewer.ts";
import { readFormData, textOf } from "../../../core/http/body.ts";
import { withLedge } from "../../../core/http/route.ts";
import { LedgeError, type Problem } from "../../../core/schema/errors.ts";
import { PasskeyButton } from "../account/passkey-button.tsx";
import { Gate } from "../shell/gate.tsx";

export const loader = withLedge(({ user, url, kit, mail }) => {
  const next = safeReturnPath(url.searchParams.get("next"));
  const email = url.searchParams.get("email") ?? "";
  // An invitation names its address, and may be opened where someone else is signed in.
  if (user && (!email || email === user.email)) throw redirect(next);
  return { next, email, isLocal: kit.env.APP_ENV === "local", mailProblem: mail.problem };
});

export const action = withLedge(async (ledge) => {
  const form = await readFormData(ledge);
  const email = textOf(form, "email");
  try {
    const next = textOf(form, "next") || ledge.url.searchParams.get("next");
    return data<{ email: string; problem?: Problem }>({
      email: await requestLink(ledge, ledge.request, email, next),
    });
  } catch (error) {
    if (!(error instanceof LedgeError)) throw error;
    return data({ email, problem: error.problem }, { status: error.problem.status });
  }
});

function Sent({ email, isLocal }: { email: string; isLocal: boolean }): ReactElement {
  const { search } = useLocation();
  return (
    <Gate title="Check your mail">
      <p>
        If <strong>{email}</strong> may sign in here, a link is on its way. It works once, for{" "}
        {LINK_LIFETIME / 60} minutes.
      </p>
      {isLocal && (
        <Alert role="note">
          <span>
            This app runs locally, so the link is printed in its terminal
            {import.meta.env.DEV && (
              <>
                {" "}
                and kept in the <a href="/dev/mail">local mailbox</a>
              </>
            )}
            .
          </span>
        </Alert>
      )}
      <Link to={{ search }}>Use another address</Link>
    </Gate>
  );
}

export default function Login(): ReactElement {
  const { next, email, isLocal, mailProblem } = useLoaderData<typeof loader>();
  const posted = useActionData<typeof action>();
  const { state } = useNavigation();
  const { appName } = useViewer();
  if (posted && !posted.problem) return <Sent email={posted.email} isLocal={isLocal} />;
  const atField = posted?.problem?.errors?.email;
  const problem = atField ? undefined : (posted?.problem?.detail ?? mailProblem);
  return (
    <Gate title={`Sign in to ${appName}`}>
      <p>You get a link by mail. There is no password.</p>
      {problem && <Alert color="danger">{problem}</Alert>}
      <Form method="post">
        <input type="hidden" name="next" value={next} />
        <FormControl error={atField !== undefined}>
          <FormLabel>Email</FormLabel>
          <Input
            type="email"
            name="email"
            required
            autoFocus
            autoComplete="email"
            defaultValue={posted?.email ?? email}
          />
          {atField && <FormHelperText>{atField}</FormHelperText>}
        </FormControl>
        <Button type="submit" aria-busy={state !== "idle"}>
          Send me a link
        </Button>
      </Form>
      <PasskeyButton purpose="sign-in" onDone={() => window.location.assign(next)} />
    </Gate>
  );
}
