/** Paths and filters as users type them for game-save.dat, and the words that others are made of. */
export const TYPED = [
  'root.Players[0].Stats["gold"]',
  'Players[1].$raw',
  'Players[0].Stats[#1].Key',
  "Players[0]['a']",
  'Level > 3 and Name ~ "a b"',
  'Name = null && Id != -1.5e3',
  'Saved >= 2024-03-02 10:15',
  'Played < 1.02:03:04.5',
];
