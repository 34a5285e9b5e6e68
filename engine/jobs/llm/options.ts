/** What the caller says of the models to ask, and what comes back from them. */

export interface LlmOptions {
  /** Where the API is, as in `http://localhost:11434/v1`. There is no default. */
  baseUrl?: string;
  /** The default is `ENUMO_API_KEY`; or, for OpenAI and for this machine, `OPENAI_API_KEY`. */
  apiKey?: string;
  /** Seconds to wait for one attempt; 600 by default. */
  timeout?: number;
  /** Further attempts after a rate limit, a server error or a time-out; 3 by default. */
  retries?: number;
  models?: readonly string[];
  /** How often to ask each model. The default is 2, or all that a replay holds. */
  queries?: number;
  /** A directory that keeps replies. A query that it has answered is not sent again. */
  record?: string;
  /** Such a directory, to answer from without the network. */
  replay?: string;
  /** Replaces the prompt that is written from the domain. */
  prompt?: string;
  /** Each round after the first shows what there is, and asks for what is missing. */
  rounds?: number;
  /** Replies obtained elsewhere, which stand in for the first round's. */
  replies?: readonly string[];
  onFailure?(failure: Failure): void;
}

export interface Reply {
  model: string;
  query: number;
  text: string;
  /** Whether the model ran out of tokens. */
  truncated: boolean;
}

export interface Failure {
  model: string;
  query: number;
  reason: string;
}
