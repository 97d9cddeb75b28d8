//! A program against the interface of the release ad6b448, which every later one must keep. It compiles with that release
//! too, so nothing in it may be changed to suit a new one.

mod by_hand;
mod interpreted;
mod paths;
mod specs;
