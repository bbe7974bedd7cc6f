"""The algebra that the rules of proof rest on: normal forms, signs and limits. It is trusted, as they are."""
