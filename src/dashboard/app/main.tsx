import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/surfaces.css";
import "./styles/pictures.css";
import "./styles/shell.css";
import { render } from "preact";
import { App } from "./shell/app.tsx";
import { connect } from "./state/connection.ts";

void connect();
render(<App />, document.querySelector("#app") ?? document.body);
