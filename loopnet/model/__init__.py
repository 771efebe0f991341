"""What is modelled, frozen and validated once, and how it is solved."""
