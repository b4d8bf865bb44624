# The command, and the libraries that it is made from.

# Programs for developers, which need libjpeg-turbo.
if(HUFFJPEG_BUILD_TESTS)
endif()
