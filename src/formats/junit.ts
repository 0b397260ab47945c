import { escapeMarkup } from "../core/markup.ts";

export interface TestCase {
  name: string;
  outcome?: string;
  detail?: string;
}

/** JUnit has no marginal or aborted. Neither has passed, so they count as a failure and an error. */
const ELEMENTS: Record<string, string | undefined> = {
  marginal: "failure",
  fail: "failure",
  error: "error",
  aborted: "error",
};

/** A plan's steps as JUnit XML, for a build server. */
export function junitXml(suite: string, cases: TestCase[]): string {
  const name = escapeMarkup(suite);
  const elementOf = ({ outcome = "aborted" }: TestCase) => ELEMENTS[outcome];
  const count = (element: string) => cases.filter((each) => elementOf(each) === element).length;
  const lines = cases.map((each) => {
    const [element, detail] = [elementOf(each), escapeMarkup(each.detail ?? "")];
    const body = element
      ? `<${element} type="${each.outcome ?? "aborted"}" message="${detail}"/>`
      : `<system-out>${detail}</system-out>`;
    return `    <testcase classname="${name}" name="${escapeMarkup(each.name)}">${body}</testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    "<testsuites>",
    `  <testsuite name="${name}" tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}">`,
    ...lines,
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
