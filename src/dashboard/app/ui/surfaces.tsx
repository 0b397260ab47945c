import type { ComponentChildren } from "preact";
import type { Warning } from "../../../core/warning.ts";

export type Tone = "neutral" | "info" | "good" | "caution" | "bad";

interface Toned {
  tone?: Tone;
  children: ComponentChildren;
}

interface PageProps {
  title: string;
  /** One sentence on what the view is for. */
  lead?: ComponentChildren;
  /** Beside the title. */
  badges?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

/** The frame of every view. */
export function Page({ title, lead, badges, actions, children }: PageProps) {
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <div class="row">
            <h1>{title}</h1>
            {badges}
          </div>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

interface CardProps {
  title?: string;
  actions?: ComponentChildren;
  class?: string;
  children: ComponentChildren;
}

export function Card({ title, actions, class: more = "", children }: CardProps) {
  return (
    <section class={`card ${more}`}>
      {title && (
        <div class="card-head">
          <h2>{title}</h2>
          {actions && <div class="row">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

export function Badge({ tone = "neutral", children }: Toned) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function SimulatedBadge() {
  return <Badge tone="caution">Simulated</Badge>;
}

/** A status light. Its text says the same as its colour. */
export function Lamp({ tone = "neutral", children }: Toned) {
  return <span class={`lamp ${tone}`}>{children}</span>;
}

export function Notice({ tone = "info", children }: Toned) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      {children}
    </div>
  );
}

/** Nothing if there are none. A repeated message is shown once. */
export function Warnings({ warnings }: { warnings: Warning[] }) {
  if (warnings.length === 0) return null;
  return (
    <ul class="notice caution" aria-label="Warnings">
      {[...new Set(warnings.map(({ message }) => message))].map((message) => (
        <li key={message}>{message}</li>
      ))}
    </ul>
  );
}
