# This machine's own compiler, with the flag that a parent project would most harm us with.
set(CMAKE_CXX_FLAGS_INIT -ffast-math)
