:- module(chrg_runtime,
          [ run_time_flag/1             % ?Flag
          ]).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- use_module(library(chr/chr_runtime), []).
:- use_module(operators, []).
:- autoload(library(error), [must_be/2]).

/** <module> What every compiled grammar needs in order to run

The translator gives each grammar's module its own parse/1, accept/1 and so on, which call the
predicates here with that Module as an extra first argument. This file loads neither the
translator nor the CHR compiler.

A compiled grammar describes itself by these predicates in its module:

  - '$chrg_symbol'(Symbol, From, To, Constraint): each symbol, without and with its boundaries
  - '$chrg_posted_as'(Constraint, Goal): the goal that posts each constraint
  - '$chrg_stored_as'(Constraint, Stored): the form in which CHR stores each constraint
  - '$chrg_stored'(Stored): enumerates the store
  - '$chrg_near'(Stored, Pattern, Suspension, Candidates): finds symbols by a boundary, for
    those that the grammar looks up (partner_indexing.pl)
  - '$chrg_removable': defined if '$chrg_remove'(Constraint) can remove any constraint
  - '$chrg_settle': ends a parse, if the grammar has assumptions (system_rules.pl)
  - '$chrg_option'(Name, Value): the options that can change at run time
  - '$chrg_flags'(Flags): the grammar's own Prolog flags, as a list of Flag-Value
  - '$chrg_query_quotes'(Quotes): the flag double_quotes for reading queries
  - '$chrg_warning'(File, Line, Written, Message): the warnings from its translation
*/

:- multifile user:file_search_path/2.
:- dynamic user:file_search_path/2.

user:file_search_path(chr, library(chr)).

% A program that shows the input in its own way sets this flag to false.
:- create_prolog_flag(chrg_show_text, true, [type(boolean), keep(true)]).

:- public
    parse/2, enter_tokens/3, end_input/2, accept/2, acceptc/2, find_constraint/2,
    remove_constraint/2, remove_all_constraints/1, remove_all_constraints/2,
    chrg_option/3, show_rule/1, late_directive/2, raised/3, note_input/1, span_text/3,
    post_longest_first/3.

%!  parse(+Module, +Tokens) is nondet.
%
%   Post token(0, 1, T1), token(1, 2, T2) and so on for Tokens, and then all(0, Length). The
%   result is what the rules leave in the store.

parse(Module, Tokens) :-
    enter_tokens(Module, Tokens, Length),
    end_input(Module, Length).

%!  enter_tokens(+Module, +Tokens, -Length) is nondet.
%!  end_input(+Module, +Length) is nondet.
%
%   The two halves of parse/2, for a caller that posts constraints of its own between them.
%   end_input/2 posts `all`, and fails if an expectation is left unmet.

enter_tokens(Module, Tokens, Length) :-
    (   is_list(Tokens)
    ->  true
    ;   must_be(list, Tokens)
    ),
    (   current_prolog_flag(chrg_show_text, true),
        Module:'$chrg_option'(show_text, on)
    ->  show_text(Tokens, 0)
    ;   true
    ),
    Input =.. [tokens|Tokens],
    note_input(Input),
    enter(Tokens, Module, 0, Length).

end_input(Module, Length) :-
    Module:all(0, Length),
    (   Module:'$chrg_option'(verbose_AG, off),
        current_predicate(Module:'$chrg_settle'/0)
    ->  Module:'$chrg_settle'
    ;   true
    ).

enter([], _, Length, Length).
enter([Token|Tokens], Module, From, Length) :-
    To is From + 1,
    Module:token(From, To, Token),
    enter(Tokens, Module, To, Length).

show_text([], Position) :-
    format(' <~d> ~n', [Position]).
show_text([Token|Tokens], Position) :-
    format(' <~d> ~w', [Position, Token]),
    Next is Position + 1,
    show_text(Tokens, Next).

%!  note_input(+Input) is det.
%!  span_text(+From, +To, ?Text) is semidet.
%
%   Text is the input between two positions as one atom, whether or not rules have removed its
%   tokens. Input is a term with an argument for each token, or text(Atom) for characters.

note_input(Input) :-
    b_setval(chrg_input, Input).

span_text(From, To, Text) :-
    (   nb_current(chrg_input, Input),
        Input \== []
    ->  true
    ;   throw(error(chrg_no_input, _))
    ),
    (   Input = text(Whole)
    ->  Length is To - From,
        sub_atom(Whole, From, Length, _, Found)
    ;   First is From + 1,
        with_output_to(atom(Found),
                       forall(( between(First, To, Number), arg(Number, Input, Token) ),
                              write(Token)))
    ),
    Text = Found.

%!  post_longest_first(+Module, +Symbols, +Name) is nondet.
%
%   Post Name(From, To) for each span that one of Symbols has in the store: the longest first, and
%   of equally long ones the earliest. See longest.pl.

post_longest_first(Module, Symbols, Name) :-
    findall(span(MinusLength, From, To),
            ( '$member'(Symbol, Symbols),
              find_constraint(Module, Symbol),
              arg(1, Symbol, From),
              arg(2, Symbol, To),
              MinusLength is From - To
            ),
            Spans),
    sort(Spans, Sorted),
    post_spans(Sorted, Module:Name).

post_spans([], _).
post_spans([span(_, From, To)|Spans], Constraint) :-
    call(Constraint, From, To),
    post_spans(Spans, Constraint).

%!  accept(+Module, ?Symbol) is nondet.
%!  acceptc(+Module, ?Symbol) is nondet.
%
%   Symbol, written without boundaries, spans the whole input. acceptc/2 then empties the store.

accept(Module, Symbol) :-
    find_constraint(Module, all(From, To)),
    Module:'$chrg_symbol'(Symbol, From, To, Constraint),
    Symbol \== all,
    find_constraint(Module, Constraint).

acceptc(Module, Symbol) :-
    accept(Module, Symbol),
    remove_all_constraints(Module).

%!  remove_all_constraints(+Module) is det.
%!  remove_all_constraints(+Module, +Indicator) is det.
%
%   Remove all constraints, or those of Indicator, a Name/Arity. For a symbol, Arity may count
%   the boundaries or not.

remove_all_constraints(Module) :-
    remove_all(Module, _).

remove_all_constraints(Module, Indicator) :-
    (   ground(Indicator),
        Indicator = Name/Arity,
        atom(Name), integer(Arity), Arity >= 0
    ->  functor(Named, Name, Arity)
    ;   throw(error(type_error(predicate_indicator, Indicator), _))
    ),
    (   Module:'$chrg_stored_as'(Named, _)
    ->  remove_all(Module, Named)
    ;   Module:'$chrg_symbol'(Named, _, _, Constraint)
    ->  remove_all(Module, Constraint)
    ;   throw(error(existence_error(constraint, Indicator), _))
    ).

% Ground constraints are collected first, which saves searching the store again for each. Those
% with variables cannot be, since findall/3 would copy them.
remove_all(Module, Pattern) :-
    check_removable(Module),
    findall(Found, ( stored(Module, Pattern, Found), ground(Found) ), Ground),
    remove_each(Ground, Module),
    remove_others(Module, Pattern).

remove_each([], _).
remove_each([Constraint|Constraints], Module) :-
    Module:'$chrg_remove'(Constraint),
    remove_each(Constraints, Module).

remove_others(Module, Pattern) :-
    (   stored(Module, Pattern, Found)
    ->  Module:'$chrg_remove'(Found),
        remove_others(Module, Pattern)
    ;   true
    ).

%!  find_constraint(+Module, ?Constraint) is nondet.
%!  remove_constraint(+Module, ?Constraint) is nondet.
%
%   Unify Constraint with a constraint in the store. remove_constraint/2 also removes that one.

find_constraint(Module, Constraint) :-
    stored(Module, Constraint, Found),
    Constraint = Found.

remove_constraint(Module, Constraint) :-
    check_removable(Module),
    stored(Module, Constraint, Found),
    unifiable(Constraint, Found, _),
    Module:'$chrg_remove'(Found),
    Constraint = Found.

check_removable(Module) :-
    (   current_predicate(Module:'$chrg_removable'/0)
    ->  true
    ;   throw(error(chrg_cannot_remove, _))
    ).

%!  stored(+Module, ?Pattern, -Found) is nondet.
%
%   Found is in the store, and has the name and arity of Pattern if that is bound. The two are
%   not unified, but the boundaries of Pattern may be used to skip symbols that are elsewhere.

stored(Module, Pattern, Found) :-
    (   var(Pattern)
    ->  true
    ;   functor(Pattern, Name, Arity),
        functor(Found, Name, Arity)
    ),
    Module:'$chrg_stored_as'(Found, Stored),
    (   compound(Pattern),
        current_predicate(Module:'$chrg_near'/4),
        Module:'$chrg_near'(Stored, Pattern, Suspension, Candidates)
    ->  '$member'(Suspension, Candidates)
    ;   current_predicate(Module:'$chrg_stored'/1)
    ->  Module:'$chrg_stored'(Stored)
    ;   Module:'$enumerate_constraints'(Stored)  % the CHR text, compiled by library(chr)
    ).

%!  chrg_option(+Module, +Name, +Value) is det.
%
%   Change one of the options that matter at run time.

chrg_option(Module, Name, Value) :-
    must_be(oneof([show_text, verbose_AG]), Name),
    must_be(oneof([on, off]), Value),
    retractall(Module:'$chrg_option'(Name, _)),
    assertz(Module:'$chrg_option'(Name, Value)).

%!  run_time_flag(?Flag) is nondet.
%
%   The Prolog flags that change how all code in a thread runs. A grammar's values for them are
%   kept in its '$chrg_flags'/1, so that a caller can set them only while that grammar runs.

run_time_flag(occurs_check).
run_time_flag(prefer_rationals).
run_time_flag(iso).
run_time_flag(float_overflow).
run_time_flag(float_zero_div).
run_time_flag(float_undefined).
run_time_flag(float_rounding).

%!  show_rule(+Rule) is det.
%
%   Print a CHR rule, for the option show_rules.

show_rule(Rule) :-
    \+ \+ ( numbervars(Rule, 0, _, [singletons(true)]),
            format('~W.~n', [Rule, [ quoted(true), numbervars(true), spacing(next_argument),
                                     module(chrg_operators)
                                   ]])
          ).

%!  late_directive(:Goal, +Location) is det.
%
%   Run a directive that was deferred until the grammar had loaded. If it fails or raises an
%   error, print a warning that names Location, a File:Line, and carry on.

:- meta_predicate late_directive(0, +).

late_directive(Goal, File:Line) :-
    (   \+ \+ catch(Goal, error(Error, _), format('~w:~d: warning: ~p~n', [File, Line, Error]))
    ->  true
    ;   format('~w:~d: warning: the directive failed~n', [File, Line])
    ).

%!  raised(+Location, +Error, +Context)
%
%   Throw an error again, with the context chrg_rule(Location, Context). Location is the
%   File:Line of a rule. If an inner rule has already added its own, that is kept.

raised(Location, Error, Context) :-
    (   subsumes_term(chrg_rule(_, _), Context)
    ->  throw(error(Error, Context))
    ;   throw(error(Error, chrg_rule(Location, Context)))
    ).

:- multifile prolog:error_message//1, prolog:message_location//1.

prolog:message_location(chrg_rule(File:Line, _)) -->
    [ '~w:~d: '-[File, Line] ].

prolog:error_message(chrg_no_input) -->
    [ '`text` needs the tokens to be posted by parse/1.' ].
prolog:error_message(chrg_cannot_remove) -->
    [ 'A grammar that is compiled for speed can only remove constraints if its own source ',
      'mentions remove_constraint/1, remove_all_constraints/0,1 or acceptc/1. ',
      'Call that from a clause of the grammar.'
    ].
