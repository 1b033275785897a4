"""The assessment: from growth through mortality and selection to reference points."""
