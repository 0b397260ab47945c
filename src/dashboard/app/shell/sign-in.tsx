import { useState } from "preact/hooks";
import { post } from "../state/api.ts";
import { connect } from "../state/connection.ts";
import { Card, Form, Page, TextField } from "../ui/index.ts";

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
