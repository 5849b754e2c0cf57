/** The canvas's colours; style.css has the same for text. Red is kept for attacks, and green for the defense. */
export const COLOURS = {
  paper: '#ffffff',
  link: '#c3cad4',
  faint: '#e6eaef',
  muted: '#566170',
  request: '#7d8ba0',
  reply: '#1c2430',
  attack: '#d21f2b',
  trouble: '#c26a00',
  defense: '#0a7d4f',
  chart: '#1668c9',
};

const FLOWS = ['#1668c9', '#9a3fc4', '#0897ad', '#3b3f9e', '#c94f9c', '#7a6a1f'];

export const flowColour = (flow: number): string => FLOWS[flow % FLOWS.length] ?? COLOURS.muted;
