:- module(phrase_search,
          [ grammar_facts/2,            % +Module, -Facts
            find/5,                     % +Module, +Symbols, +Posts, +Sentences, -Found
            last_sentence/1             % -Text
          ]).
:- use_module(library(lists)).
:- use_module(library(chrg/runtime), []).

/** <module> Running a grammar over sentences, for `find`

A sentence is [Text, Offset, Starts, Ends, Tags]. The three lists describe its words, in the order
of their ends, by positions that count from Offset. The "tags" 0 and 1 mark a `number` and a `latin`.
*/

:- set_prolog_flag(optimise, true).

%!  grammar_facts(+Module, -Facts) is det.
%
%   Facts are lists [Name|Arguments]: those of phrase_expansion.pl, symbol(Name, Attributes) for
%   each declared symbol, sees(Name, Attributes) and tag(Tag) for what the heads ask for, and
%   hidden(Name) for each name in hidden_symbols/1.
grammar_facts(Module, Facts) :-
    findall(List, ( grammar_fact(Module, Fact), Fact =.. List ), Found),
    list_to_set(Found, Facts).

grammar_fact(Module, Fact) :-
    Module:phrase_fact(Fact).
grammar_fact(Module, symbol(Name, Attributes)) :-
    Module:'$chrg_symbol'(Symbol, _, _, _),
    functor(Symbol, Name, Attributes).
grammar_fact(Module, sees(Name, Attributes)) :-
    Module:phrase_sees(Symbol),
    functor(Symbol, Name, Attributes).
grammar_fact(Module, tag(Tag)) :-
    Module:phrase_sees(word(_, Tag)),
    atom(Tag).
grammar_fact(Module, hidden(Name)) :-
    Module:hidden_symbols(Names),
    ( is_list(Names) -> member(Given, Names) ; Given = Names ),
    ( subsumes_term(_/_, Given) -> Given = Plain/_ ; Plain = Given ),
    format(atom(Name), '~w', [Plain]).

%!  find(+Module, +Symbols, +Posts, +Sentences, -Found) is det.
%
%   Found has, for each sentence, the list of [Start, End, Name|Attributes] for the Symbols that its
%   store is left with. Symbols lists [Name, Attributes]. Posts says, for token/1, word/2 and word/1,
%   which of them enter: `all`, those that a head can match (`seen`), or `none`. A sentence that
%   makes the grammar fail has no symbols.
find(Module, Symbols, [Tokens, Tagged, Plain], Sentences, Found) :-
    findall(Matches,
            ( member(Sentence, Sentences),
              (   enter_sentence(Sentence, posts(Module, Tokens, Tagged, Plain), Length)
              ->  findall(Match, match(Module, Symbols, Length, Match), Matches)
              ;   Matches = []
              )
            ),
            Found).

%!  last_sentence(-Text) is det.
%
%   Text is the sentence that this thread began last.
last_sentence(Text) :-
    ( nb_current(phrase_sentence, Text) -> true ; Text = '' ).

enter_sentence([Text, Offset, Starts, Ends, Tags], Posts, Length) :-
    nb_setval(phrase_sentence, Text),
    atom_length(Text, Length),
    (   arg(2, Posts, none)
    ->  Chars = []
    ;   atom_chars(Text, Chars)
    ),
    enter(Starts, Ends, Tags, Chars, 0, Text, Offset, Posts),
    arg(1, Posts, Module),
    chrg_runtime:end_input(Module, Length).

% All enters from left to right: a word comes right after its last character.
enter([], [], [], Chars, Position, Text, _, Posts) :-
    atom_length(Text, Length),
    enter_tokens(Chars, Position, Length, Posts, _).
enter([Start|Starts], [End|Ends], [Tag|Tags], Chars, Position, Text, Offset, Posts) :-
    From is Start - Offset,
    To is End - Offset,
    enter_tokens(Chars, Position, To, Posts, Rest),
    enter_word(Tag, From, To, Text, Posts),
    enter(Starts, Ends, Tags, Rest, To, Text, Offset, Posts).

enter_tokens([], _, _, _, []).
enter_tokens([Char|Chars], From, Last, Posts, Rest) :-
    (   From < Last
    ->  To is From + 1,
        Posts = posts(Module, Which, _, _),
        ( enters(Which, Module, token(Char)) -> Module:token(From, To, Char) ; true ),
        enter_tokens(Chars, To, Last, Posts, Rest)
    ;   Rest = [Char|Chars]
    ).

enter_word(Tag, From, To, Text, posts(Module, _, Tagged, Plain)) :-
    (   Tag == 0
    ->  Module:number(From, To)
    ;   Tag == 1
    ->  Module:latin(From, To)
    ;   Length is To - From,
        sub_atom(Text, From, Length, _, Word),
        ( enters(Tagged, Module, word(Word, Tag)) -> Module:word(From, To, Word, Tag) ; true ),
        ( enters(Plain, Module, word(Word)) -> Module:word(From, To, Word) ; true )
    ).

enters(all, _, _).
enters(seen, Module, Symbol) :-
    Module:phrase_sees(Symbol).

match(Module, Symbols, Length, [From, To, Name|Values]) :-
    member([Name, Count], Symbols),
    length(Values, Count),
    Constraint =.. [Name, From, To|Values],
    chrg_runtime:find_constraint(Module, Constraint),
    integer(From),
    integer(To),
    0 =< From, From =< To, To =< Length.
