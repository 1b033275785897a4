"""ELEFAN (Pauly and David 1981): how many of a table's peaks the cohorts of a curve pass through."""
