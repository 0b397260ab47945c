import { useState } from "preact/hooks";
import { Card, Form, Page, TextField } from "../ui/index.ts";
import { post } from "./api.ts";
import { connect } from "./connection.ts";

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
