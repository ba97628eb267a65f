import { ANY_REPLY, type Model, type Rule, rule } from 'tcp-conformance';

const SUCCEEDS: Rule = { ...rule('PRN-SUCCEED', { success: true }), when: ANY_REPLY };

export const model: Model = (_, { fault, declared }) => (fault ? declared : [...declared, SUCCEEDS]);
