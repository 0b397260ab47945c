import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { post, useApi } from "../state/api.ts";
import { connect, role } from "../state/connection.ts";
import { Button, Card, Dialog, Form, Page, TextField } from "../ui/index.ts";

export function SignIn() {
  const [token, setToken] = useState("");
  const signIn = async () => {
    await post("/sign-in", { token });
    await connect();
  };
  return (
    <main class="sign-in">
      <Page title="rigscope" lead="This dashboard can move a machine, so it asks for its token.">
        <Card>
          <Form submit="Sign in" onSubmit={signIn}>
            <TextField label="Token" type="password" value={token} onChange={setToken} required />
          </Form>
        </Card>
      </Page>
    </main>
  );
}

const isSwitching = signal(false);

/** The socket keeps the token that it was opened with, so the page is loaded anew. */
function TokenForm() {
  const [token, setToken] = useState("");
  const reload = () => location.reload();
  const signOut = <Button onClick={() => post("/sign-out").then(reload)}>Sign out</Button>;
  const hint =
    role.value === "view"
      ? "Your token only lets you look. Stop and the other controls need the control token."
      : "Your token gives full control.";
  return (
    <Form submit="Sign in" onSubmit={() => post("/sign-in", { token }).then(reload)} actions={signOut}>
      <TextField label="Token" type="password" hint={hint} value={token} onChange={setToken} required />
    </Form>
  );
}

/** It stands outside the header, so that it does not cover Stop. */
export function TokenDialog() {
  if (!isSwitching.value) return null;
  return (
    <Dialog title="Switch token or sign out" onClose={() => (isSwitching.value = false)}>
      <TokenForm />
    </Dialog>
  );
}

/** Nothing on a dashboard that asks for no token. */
export function TokenButton() {
  const { data } = useApi<{ needsToken: boolean }>("/sign-in");
  if (!data?.needsToken && role.value !== "view") return null;
  return (
    <Button kind="quiet" small label="Switch token or sign out" onClick={() => (isSwitching.value = true)}>
      Switch token
    </Button>
  );
}
