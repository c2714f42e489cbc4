import type { PageState } from "../state/store";

export interface LessonText {
  /** Its name in links. */
  id: string;
  title: string;
  idea: string;
  question: string;
  exercise: string;
  answer: string;
  /** What the lesson opens. */
  state: Partial<PageState>;
}

export const LESSONS: LessonText[] = [];
