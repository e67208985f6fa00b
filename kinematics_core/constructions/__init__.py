"""How a person would draw the answer: the steps, their sentences, and their replay with drafting error."""
