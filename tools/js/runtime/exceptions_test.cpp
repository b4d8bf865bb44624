// Each case leaves a trail of digits, which test/module.test.js compares with what C++ prescribes.
#include <cstdint>
#include <new>
#include <stdexcept>

namespace {

int trail = 0;
void note(int digit) { trail = 10 * trail + digit; }

struct Noting {
  ~Noting() { note(digit); }
  int digit;
};
struct Base {
  Noting when_destroyed{9};
};
struct Derived : Base {};
struct Further : Derived {};

template <class Thrown>
[[gnu::noinline]] void throw_past(int digit) {
  const Noting local{digit};
  throw Thrown{};
}

template <class Thrown>
void the_first_clause_that_matches_is_taken() {
  try {
    throw_past<Thrown>(1);
  } catch (const std::exception&) {
    note(2);
  } catch (const Derived&) {
    note(3);
  } catch (const Base&) {
    note(4);
  } catch (...) {
    note(5);
  }
}

void an_exception_passes_clauses_that_do_not_match_and_survives_a_rethrow() {
  try {
    try {
      try {
        throw_past<Derived>(1);
      } catch (const Further&) {
        note(2);
      }
    } catch (const Base&) {
      note(3);
      throw;
    }
  } catch (const Derived&) {
    note(4);
  }
}

void a_handler_may_catch_one_exception_and_throw_another() {
  try {
    try {
      throw_past<Base>(1);
    } catch (const Base&) {
      the_first_clause_that_matches_is_taken<int>();
      throw std::runtime_error("6");
    }
  } catch (const std::exception& error) {
    note(*error.what() - '0');
  }
}

void running_out_of_memory_throws() {
  try {
    void* volatile memory = ::operator new(INT32_MAX);
    ::operator delete(memory);
  } catch (const std::bad_alloc&) {
    note(7);
  }
}

}  // namespace

extern "C" int run_case(int number) {
  constexpr void (*kCases[])() = {
      the_first_clause_that_matches_is_taken<std::bad_alloc>,
      the_first_clause_that_matches_is_taken<Further>,
      the_first_clause_that_matches_is_taken<Base>,
      the_first_clause_that_matches_is_taken<int>,
      an_exception_passes_clauses_that_do_not_match_and_survives_a_rethrow,
      a_handler_may_catch_one_exception_and_throw_another,
      running_out_of_memory_throws};
  trail = 0;
  kCases[number]();
  return trail;
}
