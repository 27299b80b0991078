import { words } from '../tokens.ts';

/*
 * English, German, French and Spanish, without accents. A phrase is written without spaces, and matches any run of
 * whole words that spells it: `firstname` matches first_name and FirstName, and `zip` does not match gzip.
 */

/** Earlier categories win, so that `email_address` and `ip_address` are not street addresses. */
export const PHRASES = {
  email: words(
    'email emails smtpaddr emailid mailid emailaddress emailadresse mailadresse mailaddress eaddress courriel correo correoelectronico adressemail',
  ),
  ip_address: words(
    'ip ipaddress remoteaddress remotehost ipaddr ipv4 ipv6 ipadresse adresseip direccionip remoteaddr clientip macaddress forwardedfor',
  ),
  phone:
    words(`phone phones phonenumber phoneno phnumber telephone tel telno cellphone mobilephone mobilenumber mobileno
    msisdn fax telefax telefon telefonnummer telefonnr rufnummer handy handynummer mobilnummer mobiltelefon
    telefono movil celular numeroportable mobilnumber cellnumber smsnumber contactnumber callbacknumber
    dialednumber callingnumber callednumber callerid callernumber whatsapp landline pager rufnumber
    handynumber mobilfunk telecom mobilenum smsphone festnetz durchwahl hphone wphone bphone cphone mphone`),
  birth_date: words(`birthdate birthday birthdt dateofbirth dob birthyear yearofbirth birthmonth monthofbirth dayofbirth
    birthdatetime born bornon geburtsdatum gebdatum gebdat geburtstag geburtsjahr naissance datenaissance
    datedenaissance datenaiss nacimiento fechanacimiento fechadenacimiento fechanac bdate bday birthdat
    birthymd datebirth dateborn yob geburtsdat gebdate birthdte birthtime birthtimestamp gebdt`),
  national_id: words(`ssn socsec socsecid socsecno socialsecurity socialsecuritynumber socialinsurance nationalid
    nationalidnumber nationalinsurance nino taxid taxpayerid itin personalid aadhaar bsn cpf steuerid
    steuernummer steueridentifikationsnummer sozialversicherungsnummer svnummer svnr rentenversicherungsnummer
    nir numerosecu securitesociale numerofiscal dni nie nif curp cedula seguridadsocial nhsnumber ninumber
    idcardnumber identitycard versichertennummer numbersecu nationalidentifier nationalnumber taxnumber
    taxpayernumber taxidentification taxidentifier governmentid citizenid personnummer pesel codicefiscale
    ssnumber ssan socialsec sozversnr steuernr steueridnr ahvnumber medicarenumber medicareid medicaidnumber
    medicaidid hicn identitynumber ssno socialsecnumber nhsno chinumber mbi aadhar pangir nric emiratesid
    nationalidcard legalid sozialversnumber svnumber rvnumber steueridentnumber taxfilenumber`),
  passport: words(`passport passportid driverlicense driverslicense driverlicence driverslicence drivinglicence
    drivinglicense licenseplate licenceplate reisepass passnummer reisepassnummer ausweisnummer
    personalausweis personalausweisnummer fuehrerschein fuhrerschein fuehrerscheinnummer passeport
    permisdeconduire permisconduire pasaporte licenciadeconducir licenciaconducir permisodeconducir visanumber
    dlnumber pptnumber ppnumber passnumber driverlicensenumber iddocumentnumber iddocnumber traveldocument
    workpermitnumber residencepermitnumber driverid stateidnumber alienregistration ausweisnumber ausweis`),
  payment_card: words(`cardnumber cardno cardnum cardpan creditcard debitcard ccnumber ccnum ccno cvv cvc kreditkarte
    kreditkartennummer kartennummer cartebancaire cartedecredit numerocarte numerodecarte tarjetadecredito
    tarjetacredito numerotarjeta numerodetarjeta ccn primaryaccountnumber maskedpan pannumber track2 trackdata
    cardsecuritycode cardverification kartennr track1 cardnbr magstripe encryptedpan panencrypted clearpan`),
  bank_account:
    words(`iban bban bankaccount bankaccountnumber bankacct routingnumber sortcode kontonummer kontonr bankkonto
    bankverbindung rib comptebancaire cuentabancaria clabe ddanumber micr foracid checkingaccount
    savingsaccount ddaaccount directdepositaccount beneficiaryaccount kontonumber ktonr`),
  credential:
    words(`password passwd pwd passphrase passcode passwordhash passwordsalt secret secretkey privatekey apikey
    accesstoken authtoken refreshtoken sessiontoken resettoken securityanswer username passwort kennwort
    benutzername motdepasse mdp contrasena userpass userlogin loginname logonname benutzerkennung claveacceso
    apitoken bearertoken confirmationtoken remembertoken signuptoken verificationtoken invitetoken
    activationkey pinblock pinoffset pinhash pinverification pvv otp totp otpseed mfaseed secanswer secqanswer
    securityqanswer questionanswer secretanswer challengeanswer securityresponse memorableword sessionkey
    accesskey oauthtoken jwt passhash pinblk pinencrypted encryptedpin mpin tpin hintanswer secword
    securityword codeword`),
  coordinates: words(
    'latitude longitude lat lon lng latlon latlng coordinates geolocation gps spatiallocation breitengrad laengengrad langengrad koordinaten latitud longitud coordenadas',
  ),
  postal_code: words('zip zipcode postcode postalcode postal plz postleitzahl codepostal codigopostal pincode eircode'),
  address: words(
    `address addr addressline addline adrline street streetaddress housenumber suitenumber apartmentnumber
    pobox hausnumber adresse anschrift strasse hausnummer rue direccion domicilio calle towncountry`,
  ),
  health: words(`diagnosis diagnoses icd allergy allergies medication medications prescription disability bloodtype
    bloodgroup medical symptoms mrn medrecord chiefcomplaint bloodpressure smokingstatus krankenkasse
    pregnancy pregnant hiv diagnose krankheit allergie allergien blutgruppe behinderung schwerbehinderung
    maladie groupesanguin handicap diagnostico enfermedad alergia alergias discapacidad gruposanguineo
    allergen comorbidity comorbidities causeofdeath smoker tobaccouse tobaccouser alcoholuse druguse
    substanceuse mentalhealth healthcondition healthstatus illness disease immunization vaccination
    registereddisabled bmi hba1c systolic diastolic problemlist reasonforvisit visitreason admitreason
    presentingcomplaint labresult aborh befund anamnese reasonvisit reasonforadmission admissionreason
    reasonforreferral referralreason reasonforexam sickness sickreason gestational gravida schwerbehindert gdb
    krankheitsgrund sexuallyactive illicitdrug`),
  special_category:
    words(`religion ethnicity ethnic ethnicorigin sexualorientation politicalopinion politicalaffiliation unionmember
    unionmembership tradeunion politicalparty criminalrecord biometric genetic konfession gewerkschaft ethnie
    etnia orientationsexuelle orientacionsexual ethnicgroup religious racial hispanic caste sexorientation
    criminalconviction voiceprint faceprint gewerkschaftsbeitrag kirchensteuer unionname uniondues
    religionszugehoerigkeit`),
  gender: words('gender sex birthsex genderidentity geschlecht sexe sexo pronouns geschl'),
  marital_status: words(
    `marital maritalstatus marstatus marriagestatus civilstatus married familienstand zivilstand etatcivil
    situationfamiliale estadocivil famstand`,
  ),
  pay: words(`salary wage wages payrate rateofpay hourlypay basepay basicpay grosspay netpay annualpay monthlypay
    takehome overtimepay totalpay regularpay remuneration annualcompensation totalcompensation
    basecompensation annualbonus severance annualincome monthlyincome householdincome statedincome
    grossmonthlyincome gehalt jahresgehalt monatsgehalt grundgehalt bruttogehalt nettogehalt lohn stundenlohn
    bruttolohn nettolohn einkommen salaire sueldo salario entgelt verguetung bezuege monatslohn ytdgross
    ytdnet grossearnings taxableearnings`),
  name: words(`firstname lastname middlename surname givenname familyname forename maidenname nickname fname lname
    cardholder accountholder vorname nachname familienname geburtsname kundenname kontoinhaber ansprechpartner
    prenom nomdefamille nomfamille nomcomplet apellido apellidos nombrecompleto givennames preferredname
    nameoncard contactperson emergencycontact nextofkin rufname prenoms nomjeunefille nomusage segundonombre
    primernombre flname mname birthname knownas embossedname namefirst namelast namemiddle middleinitial
    middlenames mmn mothermaiden mothersmaiden namefamily namegiven bankaccountname creditcardname
    passportname sname`),
};

function categoryByWord(lists: Partial<Record<keyof typeof PHRASES, string>>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(lists).flatMap(([category, list]) => [...words(list)].map((word) => [word, category] as const)),
  );
}

/** These are personal only where the table, or the rest of the column's name, is about people. */
export const OF_A_PERSON = categoryByWord({
  pay: 'income bonus earnings compensation hourlyrate',
  name: 'name nom nombre fullname displayname legalname nombres initials',
  email: 'mail',
  phone: 'mobile mobil cell portable sms',
  postal_code: 'cp pcode',
  credential: 'login pin token loginid',
  payment_card: 'pan',
  national_id: 'sin tin rfc rut ss',
  bank_account: 'accountnumber numerocuenta',
  passport: 'licensenumber licencenumber licenseno',
  special_category: 'race picture photo foto fingerprint',
});

/** These say too little, except as the whole name of a column in a table of people. */
export const ALONE = categoryByWord({
  name: 'first middle last maiden shortname alias given family na',
  address: 'str',
  birth_date: 'birth',
  email: 'mel',
  credential: 'salt',
  passport: 'drivers',
});

export const PEOPLE =
  words(`person people persona personne customer cust client cliente kunde user usuario utilisateur benutzer nutzer
  employee emp employe empleado salarie mitarbeiter staff personal personnel worker member membre miembro
  mitglied patient paciente student etudiant estudiante alumno schueler teacher contact contacto kontakt
  subscriber guest passenger driver applicant candidate buyer recipient sender beneficiary payee payer
  holder policyholder owner manager doctor physician spouse mother father guardian resident tenant donor
  borrower lead author individual shipto billto billing consignee insured claimant adjuster cosigner parent
  instructor coach nurse reporter assignee requester approver reviewer visitor traveler traveller volunteer
  empfaenger absender versicherte destinataire destinatario guarantor coborrower coapplicant debtor creditor
  remitter signer signatory nominee dependent dependant kin caregiver surgeon attending supervisor
  cardholder cardmember depositor trustee party originator ordering practitioner clinician prescriber
  pharmacist teller officer witness kna lfa knvk adrp prsnl grantor informant therapist midwife consultant
  technician sachbearbeiter bewerber`);

/** A last word that makes the column about the thing, and not the thing: `address_id`, `email_verified_at`. */
export const ABOUT_IT =
  words(`id ids key sk fk uuid type typ kind category count cnt total sum flag status state verified confirmed
  valid validated enabled sent opened at on date dt time timestamp datum length len format template subject
  domain provider brand model version rate score optin consent preference expiry expires changed updated
  required policy country city range limit fee size price rating frequency attempts body bounced opt
  approval authorization seq sequence rank priority style usage use method purpose indicator kz reason basis
  grade band scale period currency center centre group class issuer issue issued issuing place guid
  algorithm days tries retries queue server gateway pref expiration result rslt left lifespan pattern rule
  mode setting option restrict restriction fail failures failed expired match channel system cost calendar
  product sales volume calls campaign specialty school duration minutes ms copay deductible ratio plan`);

/** A first word that does the same: `has_phone`. */
export const ASKS_ABOUT_IT = words('is has count anzahl nb total allow send show id');

/** Words that say which of a person's several it is: `primary_mobile`, `display_name`. */
export const WHICH_ONE = words(
  `private privat personal primary secondary alt alternate other current previous old new legal display
  search nice full preferred former phonetic formatted short`,
);

/** Words that say where it is: `work_mobile`, `Lieferadresse`. Before `name`, they name the place and not a person. */
export const WHERE = words(
  'home work office business mailing shipping delivery postal residential liefer rechnung wohn post versand haus',
);

/** What has a name but is nobody. In a column or a table of these, a given name is likelier a brand or a title. */
export const THINGS =
  words(`product prod item article artikel material part sku brand model title film movie album track song artist
  composer book catalog catalogue category collection campaign promotion project program plan course event
  drug medication formulary department dept ward unit clinic hospital facility site plant store shop branch
  hotel school warehouse building room merchant company organization organisation org city town county
  region territory country location place street airport station ship vessel font color colour style theme
  server host file mara makt maktx employer manufacturer insurer carrier bank fund team equipment equi
  machine asset device vehicle printer`);
