import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../../core/rig-error.ts";
import { Notice } from "./surfaces.tsx";

interface FormProps {
  /** The text of its primary button. */
  submit: string;
  /** If it rejects, the message is shown and what was typed stays. */
  onSubmit: () => unknown;
  disabled?: boolean;
  /** Further buttons, beside the primary one. */
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Form({ submit, onSubmit, disabled, actions, children }: FormProps) {
  const [state, setState] = useState<{ busy?: boolean; problem?: string }>({});
  const send = async () => {
    setState({ busy: true });
    try {
      await onSubmit();
      setState({});
    } catch (error) {
      setState({ problem: messageOf(error) });
    }
  };
  return (
    <form
      class="stack"
      onInput={() => state.problem && setState({})}
      onSubmit={(event) => {
        event.preventDefault();
        if (!state.busy) void send();
      }}
    >
      {children}
      {state.problem && <Notice tone="bad">{state.problem}</Notice>}
      <div class="row">
        <button type="submit" class="button primary" disabled={disabled} aria-busy={state.busy}>
          {submit}
        </button>
        {actions}
      </div>
    </form>
  );
}
