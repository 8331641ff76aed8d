:- module(answer, [answer/3]).
:- use_module(library(chrg)).

%!  answer(+Module, +File, +Query) is det.
%
%   Load the grammar, and print what the first solution of Query leaves in the store, a
%   constraint to a line, or `fails`. An empty line ends the answer.

answer(Module, File, Query) :-
    set_stream(user_output, encoding(utf8)),
    module_property(chrg, file(Library)),
    Module:use_module(Library),
    with_output_to(string(_), load_files(Module:File, [encoding(utf8)])),
    Module:'$chrg_query_quotes'(Quotes),
    term_string(Goal, Query, [module(Module), double_quotes(Quotes)]),
    \+ \+ (   with_output_to(string(_), Module:Goal)
          ->  forall(Module:find_constraint(Constraint), show(Module, Constraint))
          ;   writeln(fails)
          ),
    nl.

show(Module, Constraint) :-
    copy_term_nat(Constraint, Copy),
    term_variables(Copy, Variables),
    maplist(=('$VAR'('_')), Variables),
    write_term(Copy, [quoted(true), numbervars(true), module(Module), nl(true)]).
