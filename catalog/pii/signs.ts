/** One sign that a column is personal. */
export interface PiiSign {
  category: string;
  /** From 0 to 1. */
  confidence: number;
  reason: string;
}

/** A category from the config. */
export interface OwnCategory {
  category: string;
  names: string[];
  pattern?: string;
}

export interface Flag {
  category: string;
  confidence: number;
  reasons: string[];
}

/** A person's confirmation, or dismissal when there is no category. */
export interface Review {
  category: string | null;
  person: string;
  reason: string;
}

/** Signs of one category strengthen one another, and the strongest category wins. */
export function weigh(evidence: PiiSign[]): Flag | undefined {
  const flags = [...new Set(evidence.map(({ category }) => category))].map((category) => {
    const own = evidence.filter((sign) => sign.category === category);
    const doubt = own.reduce((product, { confidence }) => product * (1 - confidence), 1);
    return { category, confidence: Math.round((1 - doubt) * 100) / 100, reasons: own.map(({ reason }) => reason) };
  });
  return flags.sort((a, b) => b.confidence - a.confidence)[0];
}
