"""Stage 3: find the bot among each student's files. The result is a `Program` for each."""
