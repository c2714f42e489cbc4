import { attempt } from "../engine/failure";
import { libraryLoaded } from "../engine/library";
import { count, sentence } from "../format";
import { currentLink } from "../state/link";
import { announce } from "../state/notices";

/** Some mail and chat programs cut links at about this length. */
const SAFE_LENGTH = 2000;

export async function share(): Promise<void> {
  await libraryLoaded();
  const { value: link, problem } = attempt(() => currentLink());
  if (problem) {
    announce(sentence(problem.message));
    return;
  }
  const warning = ` At ${count(link.length)} characters some programs will cut it short; a saved file is safer.`;
  try {
    await navigator.clipboard.writeText(link);
    announce(`Link copied. It holds everything on the screen.${link.length > SAFE_LENGTH ? warning : ""}`);
  } catch {
    announce("The browser does not let this page copy. Select the link and copy it.", undefined, link);
  }
}
