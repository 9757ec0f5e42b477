"""Raw values to levels: spellings, cuts and missing values."""
