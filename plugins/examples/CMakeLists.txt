cmake_minimum_required(VERSION 3.25)
project(jetflow_examples LANGUAGES CXX)

find_package(jetflow REQUIRED)
jetflow_add_plugin(arff arff.cpp)
jetflow_add_plugin(threshold threshold.cpp)
