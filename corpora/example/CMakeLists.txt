cmake_minimum_required(VERSION 3.12)
project(example CXX)
set(CMAKE_CXX_STANDARD 20)
add_library(hatch hatch.cpp)
