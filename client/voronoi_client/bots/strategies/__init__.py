"""The paper's strategies, one to a module. They read a board and change nothing."""
