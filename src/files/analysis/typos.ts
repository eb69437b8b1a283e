/** A shorter word is one typo away from too many others. */
export const MIN_TYPO_LETTERS = 4;
