/** For `node --import`: a bug in the daemon. It throws when it copies a packet with the word FAULT out of a read buffer. */
const { from } = Buffer;

Buffer.from = (source, ...rest) => {
  if (Buffer.isBuffer(source) && source.includes('FAULT')) throw new Error('a fault that the test has planted');
  return from(source, ...rest);
};
