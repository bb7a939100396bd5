// What the server sends, as data.rs, recording.rs and ../server.rs build it.

interface Mark {
  action: string;
  digest: string;
}
interface Session {
  steps: Mark[];
  at: number;
  watches: string[];
  off: string[];
  lesson: string | null;
  page: number;
}
interface Excerpt {
  text: string;
  location: string;
  file: string;
  start: number;
  end: number;
}
interface Failure {
  message: string;
  help?: string | null;
  place?: [string, string] | null;
}

interface Explanation {
  action: string | null;
  guard: string | null;
  formula: Excerpt;
  holds: boolean;
  bindings: string[];
  operands: string[];
  remark: string | null;
  parts: Explanation[];
}
interface Reply {
  heading: string;
  explanations: Explanation[];
  findings: { text: string; session: Session }[];
  text: string;
}

interface Block {
  item: boolean;
  runs: [string, string][];
}
interface Page {
  title: string;
  text: Block[];
  answers: [Block, boolean][];
  explanation: Block[];
}
interface Lesson {
  name: string;
  title: string;
  pages: Page[];
}
interface Outline {
  name: string;
  modules: { file: string; text: string }[];
  actions: { name: string; comment: string; source: Excerpt }[];
  guards: { name: string; source: Excerpt }[];
  lessons: Lesson[];
  remarks: string[];
}

interface Move {
  action: string;
  name: string;
  changes: string[];
}
interface Track {
  name: string;
  readings: { value?: string; error?: string }[];
}
interface Message {
  kind: string;
  fields: [string, string][];
  text: string;
}
interface DiagramEvent {
  state: number;
  lane: number;
  action: string;
  sent: Message[];
  read: [number, number][];
}
interface Diagram {
  lanes: string[];
  events: DiagramEvent[];
}
interface Story {
  timeline: Move[];
  invariants: Track[];
  watches: Track[];
  diagram: Diagram | null;
}

interface Table {
  name: string;
  changed: boolean;
  text: string | null;
  was: string | null;
  columns: string[];
  rows: { key: string | null; cells: [string, boolean][]; removed: boolean }[];
  more: number;
}
interface Graph {
  nodes: { distance: number; label: string; steps: Mark[]; broken: boolean }[];
  edges: [number, string, number][];
  partial: boolean;
}
interface Moment {
  choices: Move[];
  more: number;
  idle: string[];
  disabled: Explanation[];
  errors: Failure[];
  tables: Table[];
  graph: Graph | null;
}

interface Frame {
  session: Session;
  revision: number;
  spec: Outline | null;
  history: Story;
  moment: Moment;
  remarks: string[];
  errors: Failure[];
  unloadable: Failure[];
  reply: Reply | null;
}
interface Order {
  session?: Session | null;
  command?: string;
  load?: string;
  download?: "behaviour" | "page";
}
interface Status {
  revision: number;
  changed: boolean;
  search: { distinct: number; depth: number } | null;
}

/** What an exported page has in place of a server. */
interface Recording {
  spec: Outline;
  pages: {
    session: Session;
    history: Story;
    reply: Reply | null;
    states: { at: number; moment: Moment; reasons: Record<string, Reply> }[];
  }[];
}

type Child = Node | string | null | undefined | false;
type Attributes = Record<
  string,
  string | number | boolean | null | undefined | ((event: Event) => unknown)
>;
