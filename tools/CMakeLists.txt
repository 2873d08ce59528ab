# The shiftwork command.
