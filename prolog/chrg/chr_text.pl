:- module(chrg_chr_text,
          [ program_text/2              % +Program, -Text
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- autoload(library(listing), [portray_clause/3]).
:- use_module(operators).
:- use_module(state).
:- use_module(goal_terms).

/** <module> Writing a grammar as the text of a CHR program

The text is for people to read, and plain SWI-Prolog can load it if library(chrg) is on its
path. It is compiled by library(chr) as it loads, so it lacks the indexes of
partner_indexing.pl.
*/

%!  program_text(+Program, -Text) is det.
%
%   Text is the source code for Program, a program/4 of program.pl.

program_text(program(Prolog, Chr, Generated, Final), Text) :-
    pairs_keys(Chr, ChrTerms),
    Header = [ (:- encoding(utf8)), (:- use_module(library(chr))),
               (:- use_module(library(chrg/operators))),
               (:- style_check(-discontiguous)), (:- style_check(-singleton))
             ],
    findall((:- set_prolog_flag(Flag, Value)), recall(run_flag(Flag, Value)), Flags),
    maplist(as_initialization, Flags, FlagDirectives),
    maplist(as_initialization, Final, FinalDirectives),
    scratch_module(Module),
    Parts = [Header, Prolog, ChrTerms, Generated, FlagDirectives, FinalDirectives],
    with_output_to(string(Text),
                   forall(( member(Part, Parts), Part \== [] ),
                          ( maplist(write_program_term(Module), Part), nl ))).

% library(chr) compiles the rules at the end of the file, so these directives must wait for
% that.
as_initialization((:- Directive), (:- Initialization)) :-
    (   functor(Directive, initialization, _)
    ->  Initialization = Directive
    ;   Initialization = initialization(Directive)
    ).

% Write a clause as listing/1 would, and any other term on one line, with `_` for a singleton.
write_program_term(Module, Term) :-
    (   Term = (_ :- _)
    ->  portray_clause(current_output, Term, [module(Module)])
    ;   \+ \+ ( term_variables(Term, Variables),
                term_singletons(Term, Singletons),
                maplist(anonymous, Singletons, Anonymous),
                exclude(occurs_among(Singletons), Variables, Shared),
                foldl(name_by_letter, Shared, Names, 0, _),
                append(Anonymous, Names, All),
                write_spaced(Term, [ quoted(true), module(Module), spacing(next_argument),
                                     variable_names(All)
                                   ])
              )
    ).

anonymous(Variable, '_' = Variable).

name_by_letter(Variable, Name = Variable, Number, Next) :-
    format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

% Write Term and a full stop, with spaces around the operators that separate the parts of a
% rule.
write_spaced(Term, Options) :-
    write_part(Term, 1200, [fullstop(true), nl(true)], Options).

%!  write_part(+Term, +Priority, +End, +Options) is det.
%
%   Write Term where an operator of at most Priority needs no parentheses. End has the options
%   of write_term/2 that apply to the last part only.

write_part((:- Directive), 1200, End, Options) :-
    !,
    write(':- '),
    write_part(Directive, 1199, End, Options).
write_part(Term, Priority, End, Options) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    memberchk(Name-OperatorPriority,
              [(@)-1200, (pragma)-1190, (==>)-1180, (<=>)-1180, ('|')-1105, (\)-1100]),
    OperatorPriority =< Priority,
    !,
    Inner is OperatorPriority - 1,
    write_part(Left, Inner, [], Options),
    format(' ~w ', [Name]),
    write_part(Right, Inner, End, Options).
write_part(Term, Priority, End, Options) :-
    append(End, [priority(Priority)|Options], All),
    write_term(Term, All).
