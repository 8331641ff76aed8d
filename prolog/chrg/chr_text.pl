:- module(chrg_chr_text,
          [ program_text/2              % +Program, -Text
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- autoload(library(listing), [portray_clause/3]).
:- use_module(operators).
:- use_module(state).

/** <module> x
*/

program_text(program(Prolog, Chr, Generated, Last), Text) :-
    pairs_keys(Chr, ChrTerms),
    Header = [ (:- encoding(utf8)), (:- use_module(library(chr))),
               (:- use_module(library(chrg/operators))),
               (:- style_check(-discontiguous)), (:- style_check(-singleton))
             ],
    findall((:- set_prolog_flag(Flag, Value)), recall(run_flag(Flag, Value)), Flags),
    maplist(once_loaded, Flags, Setting),
    maplist(once_loaded, Last, Ending),
    scratch_module(Module),
    with_output_to(string(Text),
                   forall(( member(Part, [Header, Prolog, ChrTerms, Generated, Setting, Ending]),
                            Part \== []
                          ),
                          ( maplist(write_program_term(Module), Part), nl ))).

% library(chr) compiles at the end of the file.
once_loaded((:- Directive), (:- Initialization)) :-
    (   functor(Directive, initialization, _)
    ->  Initialization = Directive
    ;   Initialization = initialization(Directive)
    ).

write_program_term(Module, Term) :-
    (   Term = (_ :- _)
    ->  portray_clause(current_output, Term, [module(Module)])
    ;   \+ \+ ( term_variables(Term, Variables),
                term_singletons(Term, Singletons),
                maplist(anonymous, Singletons, Anonymous),
                exclude(among(Singletons), Variables, Shared),
                foldl(lettered, Shared, Names, 0, _),
                append(Anonymous, Names, All),
                write_spaced(Term, [ quoted(true), module(Module), spacing(next_argument),
                                     variable_names(All)
                                   ])
              )
    ).

anonymous(Variable, '_' = Variable).

among(Variables, Variable) :-
    member(Other, Variables),
    Other == Variable.

lettered(Variable, Name = Variable, Number, Next) :-
    format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

% The operators that divide a rule get spaces around them.
write_spaced(Term, Options) :-
    write_part(Term, 1200, [fullstop(true), nl(true)], Options).

write_part((:- Directive), 1200, End, Options) :-
    !,
    write(':- '),
    write_part(Directive, 1199, End, Options).
write_part(Term, Priority, End, Options) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    memberchk(Name-Own, [(@)-1200, (pragma)-1190, (==>)-1180, (<=>)-1180, ('|')-1105, (\)-1100]),
    Own =< Priority,
    !,
    Inner is Own - 1,
    write_part(Left, Inner, [], Options),
    format(' ~w ', [Name]),
    write_part(Right, Inner, End, Options).
write_part(Term, Priority, End, Options) :-
    append(End, [priority(Priority)|Options], All),
    write_term(Term, All).
