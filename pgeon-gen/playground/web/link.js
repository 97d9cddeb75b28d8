// The page's state in the fragment of a link, which no server sees.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

/** The most that a link may unpack to. */
const LARGEST = 1 << 20;

export function toFragment(state) {
  const bytes = deflateSync(strToU8(JSON.stringify(state)));
  return "#" + btoa(strFromU8(bytes, true)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** A logic's name, a problem, and a spec if it was edited: all strings. It is `undefined` if the link is damaged. */
export function fromFragment(fragment) {
  try {
    const bytes = strToU8(atob(fragment.slice(1).replaceAll("-", "+").replaceAll("_", "/")), true);
    const { logic, problem, spec } = JSON.parse(strFromU8(inflateSync(bytes, { out: new Uint8Array(LARGEST) })));
    return [logic, problem, spec ?? ""].every((part) => typeof part === "string") ? { logic, problem, spec } : undefined;
  } catch {
    return undefined;
  }
}
