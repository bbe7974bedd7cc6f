"""A proof, or the lack of one, in words. No verdict rests on anything here."""
