/** The runs of letters and digits in a text. */
export const split = (text) => text.match(/[\p{L}\p{N}]+/gu) ?? [];
