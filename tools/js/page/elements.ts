export function find<T extends HTMLElement = HTMLInputElement>(
  selector: string,
  within: ParentNode = document,
): T {
  return within.querySelector(selector) as T;
}
