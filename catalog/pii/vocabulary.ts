import { words } from '../tokens.ts';

/*
 * English, German, French and Spanish, without accents. A phrase is written without spaces, and matches any run of
 * whole words that spells it: `firstname` matches first_name and FirstName, and `zip` does not match gzip.
 */

/** Earlier categories win, so that `email_address` and `ip_address` are not street addresses. */
export const PHRASES = {
  email: words(
    'email emails emailaddress emailadresse mailadresse mailaddress courriel correo correoelectronico adressemail',
  ),
  ip_address: words(
    'ip ipaddress ipaddr ipv4 ipv6 ipadresse adresseip direccionip remoteaddr clientip macaddress forwardedfor',
  ),
  phone:
    words(`phone phones phonenumber phoneno phnumber telephone tel telno cellphone mobilephone mobilenumber mobileno msisdn fax telefax
    telefon telefonnummer telefonnr rufnummer handy handynummer mobilnummer mobiltelefon telefono movil celular numeroportable mobilnumber`),
  birth_date:
    words(`birthdate birthday birthdt dateofbirth dob birthyear yearofbirth birthmonth monthofbirth dayofbirth birthdatetime born bornon geburtsdatum gebdatum gebdat geburtstag
    geburtsjahr naissance datenaissance datedenaissance datenaiss nacimiento fechanacimiento fechadenacimiento fechanac`),
  national_id:
    words(`ssn socsec socsecid socsecno socialsecurity socialsecuritynumber socialinsurance nationalid nationalidnumber nationalinsurance nino taxid
    taxpayerid itin personalid aadhaar bsn cpf steuerid steuernummer steueridentifikationsnummer sozialversicherungsnummer svnummer
    svnr rentenversicherungsnummer nir numerosecu securitesociale numerofiscal dni nie nif curp cedula seguridadsocial
    nhsnumber ninumber idcardnumber identitycard versichertennummer numbersecu`),
  passport:
    words(`passport passportid driverlicense driverslicense driverlicence driverslicence drivinglicence drivinglicense licenseplate
    licenceplate reisepass passnummer reisepassnummer ausweisnummer personalausweis personalausweisnummer fuehrerschein fuhrerschein
    fuehrerscheinnummer passeport permisdeconduire permisconduire pasaporte licenciadeconducir licenciaconducir permisodeconducir
    visanumber dlnumber`),
  payment_card:
    words(`cardnumber cardno cardnum cardpan creditcard debitcard ccnumber ccnum ccno cvv cvc kreditkarte kreditkartennummer kartennummer
    cartebancaire cartedecredit numerocarte numerodecarte tarjetadecredito tarjetacredito numerotarjeta numerodetarjeta`),
  bank_account:
    words(`iban bban bankaccount bankaccountnumber bankacct routingnumber sortcode kontonummer kontonr bankkonto bankverbindung
    rib comptebancaire cuentabancaria clabe`),
  credential:
    words(`password passwd pwd passphrase passcode passwordhash passwordsalt secret secretkey privatekey apikey accesstoken
    authtoken refreshtoken sessiontoken resettoken securityanswer username passwort kennwort benutzername motdepasse mdp contrasena
    userpass userlogin loginname logonname benutzerkennung claveacceso apitoken bearertoken confirmationtoken remembertoken signuptoken
    verificationtoken invitetoken activationkey`),
  coordinates: words(
    'latitude longitude lat lon lng latlon latlng coordinates geolocation gps spatiallocation breitengrad laengengrad langengrad koordinaten latitud longitud coordenadas',
  ),
  postal_code: words('zip zipcode postcode postalcode postal plz postleitzahl codepostal codigopostal'),
  address: words(
    'address addr addressline street streetaddress housenumber suitenumber apartmentnumber pobox hausnumber adresse anschrift strasse hausnummer rue direccion domicilio calle',
  ),
  health:
    words(`diagnosis diagnoses icd allergy allergies medication medications prescription disability bloodtype bloodgroup medical
    symptoms mrn chiefcomplaint bloodpressure smokingstatus krankenkasse pregnancy pregnant hiv diagnose krankheit allergie allergien blutgruppe behinderung schwerbehinderung maladie groupesanguin
    handicap diagnostico enfermedad alergia alergias discapacidad gruposanguineo`),
  special_category:
    words(`religion ethnicity ethnic ethnicorigin sexualorientation politicalopinion politicalaffiliation unionmember
    unionmembership tradeunion politicalparty criminalrecord biometric genetic konfession gewerkschaft ethnie etnia orientationsexuelle orientacionsexual`),
  name: words(`firstname lastname middlename surname givenname familyname forename maidenname nickname fname lname cardholder accountholder
    vorname nachname familienname geburtsname kundenname kontoinhaber ansprechpartner prenom nomdefamille nomfamille nomcomplet apellido
    apellidos nombrecompleto givennames preferredname nameoncard contactperson emergencycontact nextofkin rufname prenoms
    nomjeunefille nomusage segundonombre primernombre`),
};

/** These are personal only where the table, or the rest of the column's name, is about people. */
export const OF_A_PERSON: Record<string, keyof typeof PHRASES> = {
  ...{
    name: 'name',
    nom: 'name',
    nombre: 'name',
    fullname: 'name',
    displayname: 'name',
    legalname: 'name',
    nombres: 'name',
  },
  ...{
    mail: 'email',
    mobile: 'phone',
    mobil: 'phone',
    cell: 'phone',
    portable: 'phone',
    cp: 'postal_code',
    login: 'credential',
  },
  ...{ pin: 'credential', token: 'credential', pan: 'payment_card', sin: 'national_id', accountnumber: 'bank_account' },
  ...{
    numerocuenta: 'bank_account',
    loginid: 'credential',
    tin: 'national_id',
    rfc: 'national_id',
    rut: 'national_id',
  },
  ...{ licensenumber: 'passport', licencenumber: 'passport', licenseno: 'passport', race: 'special_category' },
  ...{
    picture: 'special_category',
    photo: 'special_category',
    foto: 'special_category',
    fingerprint: 'special_category',
  },
};

/** These say too little, except as the whole name of a column in a table of people. */
export const ALONE: Record<string, keyof typeof PHRASES> = {
  ...{ first: 'name', middle: 'name', last: 'name', maiden: 'name' },
  ...{ str: 'address', mel: 'email', salt: 'credential', drivers: 'passport' },
};

export const PEOPLE =
  words(`person people persona personne customer cust client cliente kunde user usuario utilisateur benutzer nutzer
  employee emp employe empleado salarie mitarbeiter staff personal personnel worker member membre miembro mitglied patient paciente
  student etudiant estudiante alumno schueler teacher contact contacto kontakt subscriber guest passenger driver applicant candidate
  buyer recipient sender beneficiary payee payer holder policyholder owner manager doctor physician spouse mother father guardian
  resident tenant donor borrower lead author individual shipto billto billing consignee insured claimant adjuster cosigner parent
  instructor coach nurse reporter assignee requester approver reviewer visitor traveler traveller volunteer empfaenger absender
  versicherte destinataire destinatario`);

/** A last word that makes the column about the thing, and not the thing: `address_id`, `email_verified_at`. */
export const ABOUT_IT =
  words(`id ids key sk fk uuid type typ kind category count cnt total sum flag status state verified confirmed valid
  validated enabled sent opened at on date dt time timestamp datum length len format template subject domain provider brand model
  version rate score optin consent preference expiry expires changed updated required policy country city range limit fee size
  price rating frequency attempts body bounced opt approval authorization`);

/** A first word that does the same: `has_phone`. */
export const ASKS_ABOUT_IT = words('is has count anzahl nb total allow send show id');

/** Words that say which of a person's several it is: `primary_mobile`, `display_name`. */
export const WHICH_ONE = words(
  'private privat personal primary secondary alt alternate other current previous old new legal display search nice full',
);

/** Words that say where it is: `work_mobile`, `Lieferadresse`. Before `name`, they name the place and not a person. */
export const WHERE = words(
  'home work office business mailing shipping delivery postal residential liefer rechnung wohn post versand haus',
);

/** As warehouses shorten their names. */
export const ABBREVIATIONS: Record<string, string> = {
  ...{ nm: 'name', nme: 'name', frst: 'first', fst: 'first', lst: 'last', mid: 'middle', brth: 'birth', bth: 'birth' },
  ...{ phn: 'phone', tlf: 'phone', tfno: 'phone', mob: 'mobile', eml: 'email', addr: 'address', adr: 'address' },
  ...{ no: 'number', nr: 'number', nbr: 'number', num: 'number', nummer: 'number', dt: 'date', cd: 'code' },
  ...{ pstl: 'postal', acct: 'account', pw: 'password', mbr: 'member', diag: 'diagnosis', dx: 'diagnosis' },
};

/** Common given names, by which a column with a meaningless name is found to hold people's. */
export const GIVEN_NAMES =
  words(`james john robert michael william david richard joseph thomas charles christopher daniel matthew anthony
  mark donald steven paul andrew joshua kenneth kevin brian george timothy ronald edward jason jeffrey ryan jacob gary nicholas eric
  jonathan stephen larry justin scott brandon benjamin samuel gregory alexander frank patrick raymond jack dennis jerry henry adam peter
  harry oliver noah liam ethan bob tom sam dave mike joe ben dan tim alan carl mary patricia jennifer linda elizabeth barbara susan
  jessica sarah karen lisa nancy betty margaret sandra ashley kimberly emily donna michelle carol amanda dorothy melissa deborah
  stephanie rebecca sharon laura cynthia kathleen amy angela shirley anna brenda pamela emma nicole helen samantha katherine christine
  rachel janet catherine maria heather diane ruth julie olivia alice jane grace sophia isabella mia charlotte amelia ava eve kate ann
  hans klaus wolfgang jurgen stefan andreas uwe werner dieter manfred gunter horst bernd jorg markus matthias lukas leon felix jonas
  max maximilian tobias florian sebastian jan karl ursula monika petra sabine renate helga karin brigitte ingrid erika andrea gisela
  claudia susanne birgit katharina julia hannah lena lea sophie marie jean pierre michel philippe alain nicolas jacques bernard francois
  louis luc lucas hugo antoine julien olivier laurent thierry nathalie isabelle sylvie francoise martine camille chloe manon claire
  celine amelie anne jose antonio manuel francisco juan javier carlos miguel jesus pedro luis pablo sergio jorge alberto fernando diego
  alejandro rafael carmen ana isabel dolores pilar teresa rosa cristina marta lucia elena sofia paula sara marco giuseppe giovanni luca
  giulia joao ivan olga dmitri piotr lars erik mohammed muhammad ahmed ali omar fatima aisha mehmet raj amit priya wei li chen yuki`);
