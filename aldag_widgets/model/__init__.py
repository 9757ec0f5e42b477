"""What a staged tree is: stagings, labels, matrices and statements."""
