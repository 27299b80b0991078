import { words } from '../tokens.ts';

/** Common given names, without accents. Most that are also ordinary words or places, such as May, are left out. */
export const GIVEN_NAMES = words(`
  aaron abigail adam adrian adriana agnes agnieszka ahmed aidan aiden aisha akira alain alan albert alberto alejandra
  alejandro alessandro alessia alex alexander alexandra alexis alfred ali alice alicia alison allison alma alvin
  alyssa amanda amelia amelie amina amir amit amy ana ananya anders andre andrea andreas andres andrew andrzej angela
  angelika angelo anika anil anita anja anjali ann anna anne annette annie annika anthony antje antoine anton antonia
  antonio arjun arlene armin arnold arthur arturo ashley astrid audrey ava axel ayesha ayse barbara barry beate
  beatrice beatriz becky belinda ben benjamin bernadette bernard bernd bernhard beth bethany bettina betty beverly
  bianca birgit bjorn bob bonnie boris bradley brandon brenda brendan brent brett brian brianna bridget brigitte
  britta brittany bruce bruno bryan caitlin caleb calvin cameron camila camille candice carl carla carlo carlos carmen
  carol carole caroline carolyn carrie carsten cassandra catherine cathy cecilia cedric celine cesar charlene charles
  charlie charlotte chen cheryl chiara chidi chinedu chloe chris christa christiane christina christine christoph
  christopher cindy claire clara clarence claudia claudio clifford colin colleen connie connor constance corey corinna
  cornelia courtney craig cristina curtis cynthia dagmar damian damien dan dana daniel daniela danielle danny daria
  darius darlene darnell darrell darren darryl dave david debbie deborah debra deepa deepak delores denis denise
  dennis derek derrick deshawn desmond detlef devin devon diana diane dianne diego dieter dimitri dirk dmitri dmitry
  dolores dominic dominik dominique donald donna doreen doris dorothy douglas duane duncan dustin dwayne dylan eddie
  edgar edith eduardo edward edwin eileen elaine eleanor elena eli elias elijah elisa elisabeth elise elizabeth elke
  ella ellen elsa emanuel emeka emil emilia emilio emily emma emre enrique eric erica erich erik erika erin ernest
  ernesto ernst esra esther ethan ethel eugene eva evan eve evelyn ewa fabian fabio farah farid fatima fatma federico
  felicia felipe felix fernanda fernando fiona florian frances francesca francesco francis francisco francois
  francoise frank franz franziska frauke fred frederic frederick friedrich fritz gabriel gabriela gabriele gabrielle
  gail gareth gary gavin geoffrey georg george gerald geraldine gerard gerd gerhard gertrud gilbert gina giorgio
  giovanna giovanni gisela giulia giuseppe gladys glen glenn gloria gordon grace graham greg gregory greta gudrun
  guido guillaume guillermo gunter gustavo gwen gwendolyn hamza hana hanna hannah hans harald harold harriet harry
  hartmut harvey hassan heather hector heidi heike heiko heinrich heinz helen helena helene helga helmut hendrik henri
  henrik henry herbert herman hermann hilda hildegard hiroshi holger horst howard hubert hugo hussein ian ibrahim ida
  ignacio igor ilse imani imran ines inge ingo ingrid irene irina irma isaac isabel isabella isabelle isaiah ismail
  ivan jack jackie jacob jacqueline jacques jaime jake jakob jamal james jamie jan jana jane janet janice janine jared
  jasmin jasmine jason javier jean jeanette jeanne jeff jeffrey jenna jennie jennifer jenny jens jeremy jerome jerry
  jesse jessica jessie jesus jill jim jimmy joachim joan joann joanna joanne joao jocelyn jochen joe joel joerg johan
  johann johanna johannes john johnny jon jonas jonathan jorg jorge jose josef josefa joseph josephine josh joshua
  joyce juan juanita judith judy juergen julia julian juliana julie julien julio jurgen justin jutta kamal kareem
  karen karin karina karl karsten katarzyna kate katharina katherine kathleen kathrin kathryn kathy katie katja katrin
  katrina kayla keiko keisha keith kelly kelsey kendra kenji kenneth kerry kerstin kevin khalid kieran kimberly kiran
  kirsten klaus kofi konrad kristen kristin kristina krzysztof kurt kwame kyle lakshmi lamar lara larry lars latoya
  laura lauren laurent laurie lawrence layla lea leah leila lena leo leon leonard leonardo leonie leroy leslie leticia
  lewis li liam lillian lina linda lindsay lindsey linh lisa lloyd lois lorena lorenzo loretta lori lorraine lothar
  louis louise luc luca lucas lucia lucy ludwig luigi luis luisa lukas luke lydia lynn madeline magdalena mahmoud
  maike malcolm malgorzata malik manfred manon manuel manuela marc marcel marcia marcin marco marcos marcus marek
  maren margaret margarita margot maria mariam marian mariana marianne marie marilyn mario marion marisa marisol
  marissa marjorie mark markus marlene marsha marta martha martin martina martine marvin mary maryam mateo mathias
  mathieu matt matteo matthew matthias maureen maurice max maximilian maxine maya meera megan meghan mehmet melanie
  melinda melissa melvin meredith mia michael michaela michal michel michele michelle miguel mike mikhail mildred minh
  miriam mitchell mohamed mohammad mohammed molly monica monika monique moritz muhammad murat mustafa nadia nadine
  nancy naomi natalia natalie natasha nathalie nathan nathaniel neha neil ngozi nia nicholas nick nico nicola nicolas
  nicole nigel nikhil niklas nikolai nils nina noah noemi nora norbert noreen norma norman oksana olaf oleg olga
  oliver olivia olivier omar oscar oskar otto owen pablo pamela paolo pascal patrice patricia patrick paul paula
  pauline pavel pawel pedro peggy penelope peter petra philip philipp philippe phillip phyllis pierre pilar piotr
  pooja priya quentin rachel rafael rahul rainer raj rajesh ralf ralph ramesh ramon ramona randall randy raphael
  raquel rashid raul ravi raymond rebecca reginald reinhard renate rene renee rhonda ricardo richard rick ricky rita
  robert roberta roberto rodney rodrigo roger rohan roland rolf ronald ronnie rosa rosalind rosemary roxanne roy ruben
  rudolf russell ruth ryan sabine sabrina sally salma sam samantha samir samira samuel sandra sanjay sara sarah sascha
  scott sean sebastian sergei sergey sergio seth shane shannon sharon shaun shawn sheila shelly sherry shirley silke
  silvia simon simone siobhan sofia sonia sonja sophia sophie soren stacey stacy stanley stefan stefanie stefano
  steffen stephanie stephen steve steven stuart sunil sunita suresh susan susana susanna susanne suzanne sven svenja
  svetlana sylvia sylvie takashi tamara tamika tammy tamsin tanja tanya tara tariq tatiana teresa terrence terri terry
  theo theodore theresa thierry thomas thorsten tiffany tim timothy tina tobias todd tom tomas tomasz tommy toni tony
  tonya torsten tracey tracy travis trevor tristan tuan tyler tyrone udo ulrich ulrike ursula uwe valentina valeria
  valerie vanessa vera vernon veronica veronika vicki vicky victor vijay vikram viktor vincent vivian vladimir volker
  walter waltraud wanda warren wayne wei wendy werner wesley wilhelm william willie wilma winfried wojciech wolfgang
  xavier ximena yasmin yolanda yosef youssef yuki yuri yusuf yvette yvonne zachary zainab zeynep zoe`);
