cmake_minimum_required(VERSION 3.21)
project(examples LANGUAGES C CXX)

find_package(huffjpeg 2 REQUIRED)

add_executable(thumbnail ../thumbnail.cpp)
target_link_libraries(thumbnail PRIVATE huffjpeg::huffjpeg)

add_executable(round_trip ../round_trip.c)
target_link_libraries(round_trip PRIVATE huffjpeg::huffjpeg)
