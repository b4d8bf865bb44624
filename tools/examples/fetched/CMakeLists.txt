cmake_minimum_required(VERSION 3.21)
project(examples LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(huffjpeg GIT_REPOSITORY ${HUFFJPEG_URL} GIT_TAG ${HUFFJPEG_COMMIT})
FetchContent_MakeAvailable(huffjpeg)

add_executable(thumbnail ../thumbnail.cpp)
target_link_libraries(thumbnail PRIVATE huffjpeg::huffjpeg)
