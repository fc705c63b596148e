"""One file for each piece of physics. A node that balances heat is given what it gains, in W for a metre."""
