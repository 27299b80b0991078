# These columns are model-labelled: a language model wrote them and chose the labels.
# All values are invented; none describes a real person.
- table: PA0021
  style: sap
  columns:
    - { name: MANDT, type: text, values: ["100", "100", "100", "100", "100", "100"] }
    - { name: PERNR, type: text, values: ["00104417", "00104417", "00108032", "00110956", "00112270", "00115803"] }
    - { name: FGBNA, type: text, label: name, values: ["Stallknecht", "", "", "Pohlmann", "", "Verbeek"] }
    - { name: BEGDA, type: text, values: ["20090612", "20130301", "20180101", "20210901", "20160815", "20230401"] }
    - { name: FAVOR, type: text, label: name, values: ["Annegret", "Jannik", "Elif", "Torsten", "Maja", "Wouter"] }
    - { name: FANAM, type: text, label: name, values: ["Rehbein", "Rehbein", "Karaduman", "Pohlmann", "Wisniewska", "van Oorschot"] }
    - { name: FGBDT, type: text, label: birth_date, values: ["19780923", "20130217", "20111105", "19690430", "20160729", "19851212"] }
    - { name: FASEX, type: text, label: gender, values: ["2", "1", "2", "1", "2", "1"] }
    - { name: ZZFLD3, type: text, label: national_id, values: ["999996320", "999992119", "999998134", "999992478", "999999278", "999999163"] }
    - { name: UNAME, type: text, values: ["HRADM02", "HRADM02", "WF-BATCH", "U204417", "HRADM07", "LSMW_MIG"] }
- table: PA0077
  style: sap
  columns:
    - { name: PERNR, type: text, values: ["00200118", "00200245", "00200391", "00201077", "00201460", "00202008"] }
    - { name: ZZGEWERK, type: text, label: special_category, values: ["IGM", "", "VERDI", "IGM", "IGBCE", ""] }
    - { name: ENDDA, type: date, values: ["9999-12-31", "9999-12-31", "2021-06-30", "9999-12-31", "2019-12-31", "9999-12-31"] }
    - { name: SEQNR, type: text, values: ["000", "000", "001", "000", "000", "000"] }
    - { name: AEDTM, type: date, values: ["2020-02-11", "2018-09-04", "2021-07-01", "2023-03-27", "2020-01-06", "2024-05-14"] }
    - { name: RACKY, type: text, label: special_category, values: ["05", "02", "05", "03", "01", "05"] }
    - { name: ZZKONFE, type: text, label: special_category, values: ["RK", "EV", "EV", "VD", "RK", "AK"] }
    - { name: DISAB, type: text, label: health, values: ["", "X", "", "", "X", ""] }
    - { name: ZZFAMST, type: text, label: marital_status, values: ["verh.", "ledig", "gesch.", "verh.", "verw.", "ledig"] }
- table: ZHR_PAYOUT_IF
  style: sap
  columns:
    - { name: LAUFI, type: text, values: ["P2403", "P2403", "P2403", "P2404", "P2404", "P2404"] }
    - { name: ABKRS, type: text, values: ["D1", "D1", "D2", "N1", "D1", "B1"] }
    - { name: ZZJBRUTTO, type: decimal, label: pay, values: ["54600.00", "68250.00", "39480.00", "81900.00", "30120.00", "61440.00"] }
    - { name: ENAME, type: text, label: name, values: ["Dietlind Haberkorn", "Murat Özkaya", "Sven Lüdecke", "Femke ter Haar", "Gisela Brandhuber", "Pieter Claessens"] }
    - { name: LGART, type: text, values: ["/559", "/559", "/559", "/558", "/559", "/559"] }
    - { name: BETRG, type: decimal, label: pay, values: ["2841.17", "3390.62", "2107.45", "4215.90", "1688.03", "3054.78"] }
    - { name: WAERS, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
    - { name: ZZEMPF_KTO, type: text, label: bank_account, values: ["DE89370400440532013000", "DE75512108001245126199", "DE12500105170648489890", "NL91ABNA0417164300", "AT611904300234573201", "BE68539007547034"] }
    - { name: USRID_LONG, type: text, label: email, values: ["D.HABERKORN@EXAMPLE.COM", "M.OEZKAYA@EXAMPLE.COM", "S.LUEDECKE@EXAMPLE.COM", "F.TERHAAR@EXAMPLE.COM", "G.BRANDHUBER@EXAMPLE.COM", "P.CLAESSENS@EXAMPLE.COM"] }
    - { name: KOSTL, type: text, values: ["0000410200", "0000410200", "0000520110", "0000731000", "0000410350", "0000880100"] }
- table: ZSD_WEBORD_HDR
  style: sap
  columns:
    - { name: VBELN, type: text, values: ["0030148871", "0030148872", "0030148879", "0030148903", "0030148910", "0030148944"] }
    - { name: NAME1_WE, type: text, label: name, values: ["Corinne Batchelder", "Luis Arreguin", "Tamika Dunmore", "Harold Vanterpool", "Mei-Ling Shao", "Owen Prewitt"] }
    - { name: STRAS, type: text, label: address, values: ["418 Larkspur Ln", "77 W Calloway St Apt 3", "2930 Old Quarry Rd", "15 Pennant Ct", "6604 Tidewater Blvd", "902 N Fenwick Ave"] }
    - { name: ORT01, type: text, label: address, values: ["Dayton", "Tucson", "Macon", "Albany", "Tacoma", "Peoria"] }
    - { name: PSTLZ, type: text, label: postal_code, values: ["45419", "85705", "31210", "12205", "98406", "61604"] }
    - { name: LAND1, type: text, values: ["US", "US", "US", "US", "US", "US"] }
    - { name: TELF1, type: text, label: phone, values: ["937-555-0142", "5205550117", "(478) 555-0190", "518-555-0163", "253 555 0108", "309-555-0175"] }
    - { name: CCINS, type: text, values: ["VISA", "MC", "AMEX", "VISA", "DISC", "MC"] }
    - { name: CCNUM, type: text, label: payment_card, values: ["4111111111111111", "5555555555554444", "378282246310005", "4012888888881881", "6011111111111117", "5105105105105100"] }
    - { name: NETWR, type: decimal, values: ["129.90", "48.00", "1204.35", "76.49", "310.00", "22.95"] }
    - { name: ZZORIGIN, type: text, label: ip_address, values: ["203.0.113.41", "198.51.100.7", "192.0.2.218", "203.0.113.160", "198.51.100.93", "192.0.2.55"] }
- table: ZEHS_VISITOR_LOG
  style: sap
  columns:
    - { name: WERKS, type: text, values: ["1000", "1000", "1200", "2300", "1200", "1000"] }
    - { name: PASSNR, type: text, values: ["V-0412", "V-0413", "V-0088", "V-1207", "V-0089", "V-0414"] }
    - { name: BESUCHER, type: text, label: name, values: ["Kettner, Ulrich", "Dufresne, Maëlle", "Nowotny, Jan", "Aldridge, Fiona", "Yildirim, Cem", "Strobl, Hanna"] }
    - { name: FIRMA, type: text, values: ["Georg Wendland GmbH", "Atelier Morvan SARL", "Nordkran AG", "Hollis & Webb Ltd", "Elektro Faber KG", "Prüftec Süd GmbH"] }
    - { name: AUSWNR, type: text, label: passport, values: ["C01X00T47", "19FK40271", "C4J7R2M95", "925076473", "CH1N58W20", "U4417062"] }
    - { name: RUFNR, type: text, label: phone, values: ["030 23125114", "+33 1 99 00 41 27", "069 90009362", "+44 7700 900418", "040 66969207", "089 99998551"] }
    - { name: UZEIT, type: text, values: ["074512", "081903", "093047", "101522", "130208", "144756"] }
    - { name: TOR, type: text, values: ["NORD", "NORD", "T2", "HAUPT", "T2", "WEST"] }
    - { name: BEMERK, type: text, label: free_text, values: ["Hr. Kettner trägt Herzschrittmacher, nicht in Halle 4", "Abholung durch Frau Sandmann, 030 23125870", "Helm ausgegeben", "Unterweisung an f.aldridge@example.org geschickt", "Ausweis nicht zurück", "Frau Strobl ist schwanger, kein Laborzutritt"] }
    - { name: SMTP_ADDR, type: text, label: email, values: ["u.kettner@example.com", "maelle.dufresne@example.net", "nowotny@example.com", "f.aldridge@example.org", "cem.y@example.net", "hstrobl@example.org"] }
- table: MCHA
  style: sap
  columns:
    - { name: MATNR, type: text, values: ["000000000040011872", "000000000040011873", "000000000040020514", "000000000050000961", "000000000040020514", "000000000050003348"] }
    - { name: CHARG, type: text, values: ["0000417702", "0000417755", "0000418091", "0000418360", "0000419024", "0000419310"] }
    - { name: ERNAM, type: text, values: ["BATCH_PP", "RFC_MES", "U110482", "RFC_MES", "QM_LAB01", "BATCH_PP"] }
    - { name: VFDAT, type: date, values: ["2026-03-31", "2026-04-30", "2025-11-15", "2027-01-31", "2026-02-10", "2028-06-30"] }
    - { name: HSDAT, type: date, values: ["2024-03-18", "2024-04-02", "2023-11-15", "2024-01-22", "2024-02-10", "2024-06-05"] }
    - { name: LICHA, type: text, values: ["412-07-2231", "412-07-2296", "L24A0917", "508-11-0342", "L24B0233", "508-12-0419"] }
    - { name: LIFNR, type: text, values: ["0000300412", "0000300412", "0000301877", "0000300508", "0000301877", "0000300508"] }
    - { name: HERKL, type: text, values: ["DE", "DE", "IN", "CN", "IN", "CN"] }
    - { name: ZUSTD, type: text, values: ["", "", "X", "", "", "X"] }
    - { name: ZZEAN, type: text, values: ["2072808375565", "2017298190601", "2092231660717", "2000091898034", "2038344648990", "2098524422277"] }
- table: SKAT
  style: sap
  columns:
    - { name: MANDT, type: text, values: ["300", "300", "300", "300", "300", "300"] }
    - { name: SPRAS, type: text, values: ["E", "E", "D", "E", "D", "E"] }
    - { name: KTOPL, type: text, values: ["INT", "INT", "GKR", "YCOA", "GKR", "YCOA"] }
    - { name: SAKNR, type: text, values: ["0000430000", "0000113100", "0000176200", "0061200000", "0000473000", "0063005000"] }
    - { name: TXT20, type: text, values: ["Salaries", "Bank 1 domestic", "Kirchensteuer", "Health insurance", "Telefonkosten", "Credit card fees"] }
    - { name: TXT50, type: text, values: ["Salaries - base pay", "Bank 1 (domestic current account)", "Abzuführende Kirchensteuer", "Employer share of health insurance", "Telefon- und Portokosten", "Credit card processing fees"] }
    - { name: MCOD1, type: text, values: ["SALARIES - BASE PAY", "BANK 1 (DOMESTIC CURRENT", "ABZUFUEHRENDE KIRCHENSTEU", "EMPLOYER SHARE OF HEALTH", "TELEFON- UND PORTOKOSTEN", "CREDIT CARD PROCESSING FE"] }
    - { name: ZZALTKT, type: text, values: ["60200", "18100", "37301", "61100", "68050", "68551"] }
- table: ZPM_MOBILE_SESS
  style: sap
  columns:
    - { name: SESS_GUID, type: binary, values: ["005056A21F3B1EDE9BC4A07712E4C0D1", "005056A21F3B1EDE9BC4B3F0558A40D1", "005056A21F3B1EEE9BC51C62907F80D4", "005056A27C091EDE9BC6E4419D2360A7", "005056A27C091EEE9BC70A85C1B920A7", "005056A21F3B1EDE9BC8F7D3046E00D1"] }
    - { name: BNAME, type: text, values: ["TECH0142", "TECH0077", "TECH0142", "TECH0309", "TECH0215", "TECH0018"] }
    - { name: PWDSALTEDHASH, type: text, label: credential, values: ["{x-issha, 1024}q3Vn8LZc0tR5wYk2HhP7aUe1mXs9DbJ4oGf6iNyTKvA=", "{x-issha, 1024}Zr1Ke7uBw4Nq0cJx8Ty5LmHd2SgV6pOa9FiW3EnXbUk=", "{x-issha, 1024}q3Vn8LZc0tR5wYk2HhP7aUe1mXs9DbJ4oGf6iNyTKvA=", "{x-issha, 1024}b8Mf2XoQ5jCa7Rz1Wv4GtYn0KdLs6UeH3PqI9xBwJcE=", "{x-issha, 1024}T5hA9sDn2Ey6Vk0Ou8ZbRg4MwCj1LxQf7NiP3pYmSdI=", "{x-issha, 1024}u0Gw6PcJ3rXe9Bt5Hn1FqKa8YzMv2SoD4lWi7RkEhNg="] }
    - { name: TECH_POS, type: text, label: coordinates, values: ["49.41872,8.67409", "50.10233,8.70115", "49.39951,8.68827", "48.78104,9.17562", "51.22790,6.78341", "53.55618,9.98276"] }
    - { name: TERMINAL, type: text, label: ip_address, values: ["198.51.100.24", "2001:db8:41::7c2", "198.51.100.131", "203.0.113.9", "2001:db8:9a::15", "192.0.2.174"] }
    - { name: APPVERS, type: text, values: ["6.4.2.11", "6.4.2.11", "6.5.0.3", "6.4.1.20", "6.5.0.3", "6.5.0.3"] }
    - { name: AUFNR, type: text, values: ["000004018822", "000004018907", "000004018823", "000004019140", "000004019366", "000004019401"] }
    - { name: PROGNAME, type: text, values: ["ZPM_SYNC_DOWN", "ZPM_CONFIRM", "ZPM_SYNC_UP", "ZPM_SYNC_DOWN", "ZPM_NOTIF_CREATE", "ZPM_CONFIRM"] }
    - { name: MOBILE_KZ, type: text, values: ["X", "X", "X", "", "X", ""] }
    - { name: TIMESTAMP, type: decimal, values: ["20240514071208", "20240514073355", "20240514101941", "20240515064702", "20240515082216", "20240515135930"] }
    - { name: ZZFLD1, type: text, values: ["A10", "A10", "B20", "A10", "C05", "B20"] }
    - { name: ZZFLD2, type: text, label: phone, values: ["+491713920014", "+491713920077", "+491713920014", "+491713920052", "+491713920031", "+491713920096"] }
- table: PER_ADDRESSES
  style: ebs
  columns:
    - { name: ADDRESS_ID, type: integer, values: ["48211", "48212", "48307", "48590", "49014", "49266"] }
    - { name: PERSON_ID, type: integer, values: ["10482", "10483", "10617", "11208", "11954", "12340"] }
    - { name: ADD_INFORMATION17, type: text, label: coordinates, values: ["33.0551 -96.7364", "38.0982 -122.5791", "33.4017 -111.6402", "46.7385 -92.1730", "39.6978 -75.7519", "40.3874 -105.1126"] }
    - { name: ADDRESS_LINE1, type: text, label: address, values: ["1207 Briar Hollow Dr", "54 Kestrel Way", "8810 E Sumac Ave", "331 Gannet St", "19 Millrace Cir", "4475 County Road 18"] }
    - { name: TOWN_OR_CITY, type: text, label: address, values: ["Plano", "Novato", "Mesa", "Duluth", "Newark", "Loveland"] }
    - { name: REGION_1, type: text, label: address, values: ["Collin", "Marin", "Maricopa", "Saint Louis", "New Castle", "Larimer"] }
    - { name: REGION_2, type: text, label: address, values: ["TX", "CA", "AZ", "MN", "DE", "CO"] }
    - { name: POSTAL_CODE, type: text, label: postal_code, values: ["75023", "94947-2210", "85208", "55807", "19711-4402", "80537"] }
    - { name: COUNTRY, type: text, values: ["US", "US", "US", "US", "US", "US"] }
    - { name: TELEPHONE_NUMBER_1, type: text, label: phone, values: ["972.555.0131", "415-555-0186", "480-555-0104", "2185550159", "302-555-0122", "970-555-0197"] }
    - { name: ADDR_ATTRIBUTE4, type: text, label: name, values: ["Rosalind Tuck", "Gene Abernathy", "Marisol Quiroga", "Arvid Lehtonen", "Deepa Raghunath", "Clay Stoddard"] }
- table: PAY_PERSONAL_PAY_METHODS_V2
  style: ebs
  columns:
    - { name: ASSIGNMENT_ID, type: integer, values: ["30117", "30242", "30688", "31005", "31473", "31920"] }
    - { name: ORG_PAYMENT_METHOD_NAME, type: text, values: ["BACS Monthly", "BACS Monthly", "BACS Weekly", "BACS Monthly", "BACS Expenses", "BACS Weekly"] }
    - { name: PRIORITY, type: integer, values: ["1", "1", "2", "1", "3", "1"] }
    - { name: LAST_NET_AMT, type: decimal, label: pay, values: ["2418.66", "3102.09", "412.80", "1976.43", "2754.12", "538.27"] }
    - { name: SEGMENT4, type: text, label: bank_account, values: ["31926819", "98765432", "40718265", "07253914", "66120487", "52839106"] }
    - { name: SEGMENT5, type: text, label: name, values: ["MR D J PENHALIGON", "MS A OKONJO", "K L THISTLEWOOD", "MRS S BEGUM", "R MACALISTER", "MISS E CADWALLADER"] }
    - { name: NI_NO, type: text, label: national_id, values: ["QQ123456C", "QQ482017A", "QQ730591B", "QQ205846D", "QQ617302A", "QQ958124C"] }
    - { name: EFFECTIVE_START_DATE, type: date, values: ["1998-09-01", "2011-04-06", "2019-10-14", "2004-01-05", "2022-07-01", "2016-02-29"] }
    - { name: OBJECT_VERSION_NUMBER, type: integer, values: ["4", "1", "2", "7", "1", "3"] }
- table: XXHR_BEN_CENSUS_STG
  style: ebs
  columns:
    - { name: REQUEST_ID, type: integer, values: ["218840517", "218840517", "218840517", "219003462", "219003462", "219003462"] }
    - { name: EMPLOYEE_NUMBER, type: text, values: ["70412", "70988", "71305", "72241", "72867", "73019"] }
    - { name: KNOWN_AS, type: text, label: name, values: ["Trish", "Raj", "Benny", "Oksana", "Jean-Luc", "Dot"] }
    - { name: ATTRIBUTE2, type: text, label: birth_date, values: ["1964/08/19 00:00:00", "1987/01/03 00:00:00", "1972/11/27 00:00:00", "1993/05/08 00:00:00", "1980/03/14 00:00:00", "1958/10/22 00:00:00"] }
    - { name: ATTRIBUTE7, type: text, label: national_id, values: ["953 746 500", "921 783 965", "972 023 741", "948 802 897", "985 149 012", "913 715 389"] }
    - { name: SEX, type: text, label: gender, values: ["F", "M", "M", "F", "M", "F"] }
    - { name: MAR_STS, type: text, label: marital_status, values: ["M", "S", "D", "S", "DP", "W"] }
    - { name: ANNL_BEN_BASE_AMT, type: decimal, label: pay, values: ["84500.00", "102300.00", "61750.00", "58200.00", "131000.00", "47900.00"] }
    - { name: BARG_UNIT_MBRSHP, type: text, label: special_category, values: ["CUPE member", "Non-member", "Unifor member", "Non-member", "Non-member", "USW steward"] }
    - { name: PL_NAME, type: text, values: ["Extended Health", "Dental Plus", "Basic Life", "Extended Health", "Group RRSP", "Dental Core"] }
    - { name: DSBLTY_RSN, type: text, label: health, values: ["Multiple sclerosis", "", "Lumbar disc injury", "", "Depression", "Hearing loss"] }
    - { name: ERROR_MESSAGE, type: text, label: free_text, values: ["", "Duplicate dependent Anjali Venkataraman, DOB 12-JUN-2015", "SIN 972023741 already exists for Benedict Laframboise", "ORA-01403: no data found", "Could not notify jl.theriault@example.com", "Spouse Walter Kinnear is over the plan age limit"] }
- table: AP_EXPENSE_FEED_LINES_ALL
  style: ebs
  columns:
    - { name: FEED_LINE_ID, type: integer, values: ["5510472", "5510473", "5510488", "5510519", "5510602", "5510677"] }
    - { name: CARD_ID, type: integer, values: ["10021", "10347", "10021", "10590", "10113", "10764"] }
    - { name: CARD_NUMBER, type: text, label: payment_card, values: ["371449635398431", "378734493671000", "371449635398431", "4242424242424242", "5200828282828210", "4000056655665556"] }
    - { name: CARDMEMBER_NAME, type: text, label: name, values: ["HOLCOMBE/TERESA", "NAKASHIMA/KEN", "HOLCOMBE/TERESA", "OYELARAN/BISI", "GRUENWALD/PAUL", "DELACROIX/RENEE"] }
    - { name: MERCHANT_NAME, type: text, values: ["MARTIN BAXTER OFFICE SUP", "SKYLINE AIR", "ROSIE MAE DINER", "HARBORVIEW SUITES", "QUIKFUEL 0417", "METRO PARKING"] }
    - { name: SIC_CODE, type: text, values: ["5943", "4511", "5812", "7011", "5541", "7523"] }
    - { name: AMOUNT, type: decimal, values: ["64.18", "812.40", "37.25", "429.66", "51.02", "18.00"] }
    - { name: REFERENCE_NUMBER, type: text, values: ["24692164071100382917456", "24717054072870721044318", "24431064073400188265502", "24755424075160759930871", "24164074076837001126049", "24493984078206334870215"] }
    - { name: ATTRIBUTE11, type: text, label: email, values: ["teresa.holcombe@example.com", "ken.nakashima@example.com", "teresa.holcombe@example.com", "bisi.oyelaran@example.com", "paul.gruenwald@example.com", "renee.delacroix@example.com"] }
    - { name: ORG_ID, type: integer, values: ["204", "204", "204", "888", "204", "911"] }
- table: XXIRC_CANDIDATE_PORTAL
  style: ebs
  columns:
    - { name: PARTY_ID, type: integer, values: ["884102", "884377", "885019", "885640", "886213", "887058"] }
    - { name: VACANCY_NAME, type: text, values: ["IRC40211", "IRC40211", "IRC40587", "IRC41002", "IRC40587", "IRC41190"] }
    - { name: LOGIN_NAME, type: text, label: email, values: ["TOBIAS.W84@EXAMPLE.NET", "NKEMELU.A@EXAMPLE.ORG", "HPATEL_77@EXAMPLE.COM", "SIOBHAN.RK@EXAMPLE.NET", "LMARCHETTI@EXAMPLE.ORG", "YUSUF.D@EXAMPLE.COM"] }
    - { name: SEC_ANSWER, type: text, label: credential, values: ["biscuit", "st aidans", "Fiesta", "marmalade", "blue heron", "rovers1998"] }
    - { name: RTW_DOC_NO, type: text, label: passport, values: ["533810274", "A09417263", "Z4820917", "PT6041835", "YB2930571", "U21748306"] }
    - { name: PER_INFORMATION1, type: text, label: special_category, values: ["White British", "Black African", "Asian - Indian", "White Irish", "White Other", "Prefer not to say"] }
    - { name: CURR_CTC, type: decimal, label: pay, values: ["38500", "44200", "61000", "29750", "57400", "33000"] }
    - { name: LAST_LOGON_FROM, type: text, label: ip_address, values: ["192.0.2.140", "198.51.100.212", "203.0.113.66", "192.0.2.19", "198.51.100.45", "203.0.113.187"] }
    - { name: EMAIL_FORMAT, type: text, values: ["MAILHTML", "MAILHTML", "MAILTEXT", "MAILHTML", "MAILHTM2", "MAILTEXT"] }
    - { name: PASSWORD_LIFESPAN_DAYS, type: integer, values: ["90", "90", "180", "90", "90", "180"] }
- table: FA_ADDITIONS_B
  style: ebs
  columns:
    - { name: ASSET_ID, type: integer, values: ["107741", "107742", "108305", "108996", "109420", "110038"] }
    - { name: TAG_NUMBER, type: text, values: ["004418207", "004418208", "004420951", "004431176", "004437702", "004440519"] }
    - { name: MANUFACTURER_NAME, type: text, values: ["Herman Miller", "John Deere", "Carl Zeiss", "Dell", "Allen-Bradley", "Pitney Bowes"] }
    - { name: SERIAL_NUMBER, type: text, values: ["A41907362", "1LV4066RCKK30418", "3834001729", "7HXQ2M3", "W71804452", "0917734"] }
    - { name: MODEL_NUMBER, type: text, values: ["AER1B23", "4066R", "AX-5", "R750", "1756-L83E", "DM475"] }
    - { name: PARENT_ASSET_ID, type: integer, values: ["107700", "107700", "108300", "108950", "109400", "110000"] }
    - { name: OWNED_LEASED, type: text, values: ["OWNED", "LEASED", "OWNED", "OWNED", "OWNED", "LEASED"] }
    - { name: ATTRIBUTE_CATEGORY_CODE, type: text, values: ["FURNITURE.OFFICE", "VEHICLE.GROUNDS", "EQUIP.LAB", "COMPUTER.SERVER", "EQUIP.PLANT", "EQUIP.MAIL"] }
    - { name: ATTRIBUTE7, type: text, values: ["CAPEX-22-041", "CAPEX-22-058", "CAPEX-23-007", "CAPEX-23-112", "CAPEX-24-019", "CAPEX-24-066"] }
    - { name: LAST_UPDATED_BY, type: integer, values: ["1318", "1318", "-1", "2044", "1318", "5170"] }
- table: RA_CUST_TRX_TYPES_ALL
  style: ebs
  columns:
    - { name: CUST_TRX_TYPE_ID, type: integer, values: ["1", "2", "1003", "1027", "1361", "1684"] }
    - { name: NAME, type: text, values: ["Invoice", "Credit Memo", "Chargeback", "Deposit", "Intercompany", "Debit Memo"] }
    - { name: DESCRIPTION, type: text, values: ["Regular invoice", "Credit memo for returns", "Chargeback on short payment", "Customer deposit", "Intercompany service billing", "Late charges and fees"] }
    - { name: TYPE, type: text, values: ["INV", "CM", "CB", "DEP", "INV", "DM"] }
    - { name: POST_TO_GL, type: text, values: ["Y", "Y", "Y", "N", "Y", "Y"] }
    - { name: CREATION_SIGN, type: text, values: ["P", "N", "P", "P", "A", "P"] }
    - { name: REC_ACCOUNT, type: text, values: ["01-000-1210-0000-000", "01-000-1210-0000-000", "01-000-1215-0000-000", "01-000-1230-0000-000", "02-000-1810-0000-000", "01-000-1212-0000-000"] }
    - { name: START_DATE, type: date, values: ["1952-01-01", "1952-01-01", "1990-01-01", "1990-01-01", "2003-06-01", "1997-01-01"] }
    - { name: TAX_CALCULATION_FLAG, type: text, values: ["Y", "Y", "N", "N", "N", "Y"] }
- table: WSH_TRIP_STOPS
  style: ebs
  columns:
    - { name: STOP_ID, type: integer, values: ["771204", "771205", "771390", "771391", "771856", "771857"] }
    - { name: TRIP_ID, type: integer, values: ["90210", "90210", "90344", "90344", "90602", "90602"] }
    - { name: STOP_LOCATION_ID, type: integer, values: ["207", "1091", "207", "2264", "209", "1748"] }
    - { name: STATUS_CODE, type: text, values: ["CL", "CL", "CL", "AR", "OP", "OP"] }
    - { name: PLANNED_ARRIVAL_DATE, type: date, values: ["2024-06-03", "2024-06-05", "2024-06-10", "2024-06-11", "2024-06-18", "2024-06-20"] }
    - { name: DEPARTURE_GROSS_WEIGHT, type: decimal, values: ["18240.5", "6110.0", "9722.8", "0.0", "21400.0", "3350.2"] }
    - { name: DEPARTURE_SEAL_CODE, type: text, values: ["UL4471902", "UL4471903", "UL4472218", "UL4472219", "UL4473045", "UL4473046"] }
    - { name: TP_ATTRIBUTE1, type: text, label: name, values: ["Dwayne Kolbeck", "Dwayne Kolbeck", "Harjit Sandhu", "Harjit Sandhu", "Lorna Mabry", "Efrain Robledo"] }
    - { name: TP_ATTRIBUTE2, type: text, label: phone, values: ["+1 816 555 0148", "+1 816 555 0148", "+1 559 555 0111", "+1 559 555 0111", "+1 901 555 0183", "+1 915 555 0126"] }
    - { name: TP_ATTRIBUTE3, type: text, values: ["DOCK 4", "DOCK 12", "DOCK 4", "YARD", "DOCK 1", "DOCK 7"] }
- table: CIF_NA_REC
  style: bank
  columns:
    - { name: NA_CIF_KEY, type: text, values: ["0004418273", "0004420916", "0004537702", "0004610458", "0004688131", "0004702594"] }
    - { name: NA_LN1, type: text, label: name, values: ["WENDELL R STROUD", "ANA M BETANCOURT", "PHUONG T LUONG", "GLADYS E MCNAIR", "TYRELL J BOATWRIGHT", "IRINA KOVALCHUK"] }
    - { name: NA_LN2, type: text, label: address, values: ["712 SYCAMORE BND", "4409 SW 31ST TER", "88 HARBOR MILL RD APT 2B", "RR 2 BOX 114", "1560 DELMONT AVE", "23 FOXGLOVE PL"] }
    - { name: NA_CTY_ST, type: text, label: address, values: ["TULSA OK", "MIAMI FL", "LOWELL MA", "DOTHAN AL", "AKRON OH", "SPOKANE WA"] }
    - { name: NA_ZIP9, type: integer, label: postal_code, values: ["741052218", "331334107", "18521140", "363019702", "443201536", "992083364"] }
    - { name: NA_TIN, type: text, label: national_id, values: ["987654320", "987654321", "987654323", "987654325", "987654327", "987654329"] }
    - { name: NA_TIN_CD, type: text, values: ["S", "S", "S", "S", "S", "I"] }
    - { name: NA_BRTH_JUL, type: integer, label: birth_date, values: ["1954203", "1982047", "1976331", "1939118", "1995264", "1968009"] }
    - { name: NA_HM_PH, type: decimal, label: phone, values: ["9185550136", "3055550172", "9785550119", "3345550154", "3305550188", "5095550103"] }
    - { name: NA_ADDR_CHG_DT, type: integer, values: ["2019114", "2023302", "2021065", "2004190", "2024021", "2017248"] }
    - { name: NA_MMN, type: text, label: name, values: ["PRUITT", "SALCEDO", "DANG", "HOLLOWAY", "GAINES", "MELNYK"] }
- table: DDA_PARM_PROD
  style: bank
  columns:
    - { name: BNK_NBR, type: integer, values: ["1", "1", "1", "2", "2", "2"] }
    - { name: ACCT_TYP, type: text, values: ["010", "014", "022", "010", "031", "045"] }
    - { name: SHRT_NM, type: text, values: ["FREE CHKG", "SENIOR CHKG", "STUDENT", "FRANKLIN GOLD", "HEALTH SAV", "BUS ANALYSIS"] }
    - { name: MIN_AGE, type: integer, values: ["18", "62", "16", "18", "18", "0"] }
    - { name: MIN_SAL_CR, type: decimal, values: ["0.00", "0.00", "0.00", "2500.00", "0.00", "0.00"] }
    - { name: INT_PAY_FREQ, type: text, values: ["M", "M", "Q", "M", "Q", "M"] }
    - { name: SVC_CHG_AMT, type: decimal, values: ["0.00", "4.00", "0.00", "15.00", "2.50", "22.00"] }
    - { name: GL_ACCT_NBR, type: text, values: ["20110010", "20110014", "20110022", "20120010", "20310031", "20150045"] }
    - { name: PIN_TRY_MAX, type: integer, values: ["3", "3", "3", "5", "3", "3"] }
    - { name: CRD_BIN, type: text, values: ["411111", "411111", "424242", "555555", "510510", "401288"] }
- table: WIR_OUT_HIST
  style: bank
  columns:
    - { name: TRN_REF_20, type: text, values: ["FT24071K8R2M", "FT24071P04ZC", "FT24072B7WQ1", "FT24073H55XD", "FT24074N1L9T", "FT24075C3G6V"] }
    - { name: VAL_DT, type: text, values: ["240311", "240311", "240312", "240313", "240314", "240315"] }
    - { name: STLMT_AMT, type: decimal, values: ["2500.00", "14800.00", "640.00", "92000.00", "1175.50", "3300.00"] }
    - { name: DR_ACCT, type: text, label: bank_account, values: ["001847203956", "001902276418", "002038851740", "001755490362", "002114067829", "001968312005"] }
    - { name: F59_L1, type: text, label: bank_account, values: ["/GB29NWBK60161331926819", "/FR1420041010050500013M02606", "/ES9121000418450200051332", "/CH9300762011623852957", "/IT60X0542811101000000123456", "/GB82WEST12345698765432"] }
    - { name: F59_L2, type: text, label: name, values: ["IMOGEN FARRANT", "THIBAULT LEMERCIER", "NURIA ESCRIVA PONS", "RETO AMSTUTZ", "GIULIA BENEVENTI", "CALLUM ORMSBY"] }
    - { name: BNF_BK_NM, type: text, values: ["NORTHGATE BANK PLC", "BANQUE DU LITTORAL", "CAJA DEL LEVANTE", "J. ROTHEN PRIVATBANK", "BANCA VALSERIA", "WESTMOOR BANK"] }
    - { name: F70_RMT, type: text, label: free_text, values: ["RENT MARCH IMOGEN FARRANT 14 ORCHARD MEWS", "DIALYSIS COSTS FOR M. LEMERCIER", "INV 2024-118", "ESTATE OF HEDWIG AMSTUTZ", "GIFT", "TUITION C ORMSBY DOB 04MAY2004"] }
    - { name: F50_L3, type: text, label: address, values: ["310 ASHBURY KNOLL", "1822 LAKEMONT DR", "47 W 9TH ST STE 4", "6 COPPER BEECH LN", "905 MARLOWE AVE", "2271 RIDGECREST RD"] }
    - { name: OFAC_STAT, type: text, values: ["CLR", "CLR", "CLR", "REV", "CLR", "CLR"] }
- table: ATM_AUTH_JRNL
  style: bank
  columns:
    - { name: MTI, type: text, values: ["0200", "0210", "0200", "0420", "0100", "0200"] }
    - { name: DE002, type: text, label: payment_card, values: ["4012888888881881", "5555555555554444", "6011000990139424", "2223003122003222", "4111111111111111", "3530111333300000"] }
    - { name: DE003, type: text, values: ["011000", "011000", "312000", "012000", "003000", "401020"] }
    - { name: DE004, type: text, values: ["000000006000", "000000020000", "000000000000", "000000010000", "000000004312", "000000050000"] }
    - { name: TRK2_DATA, type: text, label: payment_card, values: ["4012888888881881=27031010000041700000", "5555555555554444=26112010000088200000", "6011000990139424=28051010000030500000", "2223003122003222=27092010000061900000", "4111111111111111=26072010000074300000", "3530111333300000=29011010000025600000"] }
    - { name: PIN_BLK, type: binary, label: credential, values: ["7A41C09E5BD2F836", "E20B94D7713AC58F", "19F6A3C84E07B25D", "C58D2E61F09A473B", "4B73E815AD6C902F", "90DE57B2C3184FA6"] }
    - { name: RRN, type: text, values: ["407114028841", "407114028902", "407115029377", "407115029410", "407116030158", "407116030266"] }
    - { name: TERM_ID, type: text, values: ["ATM00417", "ATM00052", "ATM00417", "ATM00233", "POS88104", "ATM00109"] }
    - { name: DE102, type: text, label: bank_account, values: ["7701842093", "7702915506", "8800431172", "7703068841", "7701577320", "8800692415"] }
    - { name: RESP_CD, type: text, values: ["00", "00", "55", "68", "00", "51"] }
- table: MTG_BORR_HMDA
  style: bank
  columns:
    - { name: APP_SEQ, type: integer, values: ["240118", "240163", "240207", "240291", "240355", "240402"] }
    - { name: B1_LNM, type: text, label: name, values: ["ESPERANZA", "WHITLOCK", "ADEYEMI", "BRANDVOLD", "TSOSIE", "HWANG"] }
    - { name: B1_SX_CD, type: integer, label: gender, values: ["2", "1", "1", "2", "2", "3"] }
    - { name: B1_RACE1, type: integer, label: special_category, values: ["5", "5", "3", "5", "1", "25"] }
    - { name: B1_MRTL, type: text, label: marital_status, values: ["M", "U", "M", "S", "U", "M"] }
    - { name: B1_GRS_MO_INC, type: decimal, label: pay, values: ["6250.00", "9416.67", "11800.00", "4875.00", "5320.00", "14166.67"] }
    - { name: B1_DL_NBR, type: text, label: passport, values: ["E216-440-81-627-0", "W342-7108-5194", "41870263", "B653118402917", "D07419528", "F5230846"] }
    - { name: B1_EMPLR_NM, type: text, values: ["SUNCOAST LOGISTICS LLC", "J T HARMON & SONS", "BRIGHTPATH SOFTWARE", "LAKES AREA COOP", "MESA VERDE FOODS", "ALTAIR DEVICES INC"] }
    - { name: LN_AMT, type: decimal, values: ["285000.00", "412500.00", "530000.00", "176000.00", "204300.00", "766550.00"] }
    - { name: LTV_PCT, type: decimal, values: ["80.000", "74.312", "90.000", "96.500", "85.125", "62.480"] }
    - { name: B2_SSN_L4, type: text, label: national_id, values: ["XXX-XX-4321", "XXX-XX-4324", "", "XXX-XX-4328", "", "XXX-XX-4326"] }
- table: MBK_DVC_ENRL
  style: bank
  columns:
    - { name: ENRL_ID, type: text, values: ["6f1c2a90-43be-4d17-9a55-0c7e81b2d364", "b8047e35-1d92-4c6a-8f03-72a9e5c41db8", "29d5f6c1-a870-4e3b-b614-95f0d28c7a13", "e3a19b48-6c25-47f0-a2d9-4b86017fe5c2", "74c0d8e2-f519-4a83-9e67-d13b5a90c846", "0a96b713-82ed-45c4-b0f8-6e2c49d7351a"] }
    - { name: CUST_NBR, type: integer, values: ["410228736", "410391054", "411047218", "411582690", "412073345", "412660981"] }
    - { name: OTP_DEST, type: text, label: phone, values: ["447700900214", "447700900873", "447700900056", "447700900631", "447700900492", "447700900745"] }
    - { name: ALRT_ADDR, type: text, label: email, values: ["gwen.pryce@example.net", "dkowal91@example.com", "s.mahmood@example.org", "olliebee@example.net", "marta.fs@example.com", "ian_t_rudd@example.org"] }
    - { name: TKN_SEED, type: text, label: credential, values: ["K5QXE3TFN42GS6DP", "MZ2W4Y3UNFXW4QLB", "OR7HG2LDJ5SXA4TM", "GV3DCZRYHBQTEN2E", "PJ4XO5TVORZXE4LQ", "NB6UI2SMKF3VC7KA"] }
    - { name: LST_LAT, type: decimal, label: coordinates, values: ["51.487213", "53.801946", "52.472058", "50.829374", "55.946120", "54.978635"] }
    - { name: LST_LNG, type: decimal, label: coordinates, values: ["-3.182904", "-1.556731", "-1.879462", "-0.141087", "-3.201558", "-1.604219"] }
    - { name: SRC_ADR, type: text, label: ip_address, values: ["192.0.2.77", "203.0.113.202", "2001:db8:7f:12::4a", "198.51.100.148", "203.0.113.15", "192.0.2.231"] }
    - { name: PHONE_MDL, type: text, values: ["iPhone14,5", "SM-S911B", "Pixel 7a", "iPhone15,2", "moto g54", "SM-A546B"] }
    - { name: PWD_FAIL_CNT, type: integer, values: ["0", "0", "2", "0", "1", "0"] }
- table: FX_RT_DLY
  style: bank
  columns:
    - { name: RT_DT, type: date, values: ["2024-04-02", "2024-04-02", "2024-04-02", "2024-04-03", "2024-04-03", "2024-04-03"] }
    - { name: CCY1, type: text, values: ["USD", "USD", "EUR", "USD", "GBP", "USD"] }
    - { name: CCY2, type: text, values: ["TRY", "THB", "USD", "PHP", "USD", "INR"] }
    - { name: BID_RT, type: decimal, values: ["32.104500", "36.612000", "1.076420", "56.391000", "1.257310", "83.402500"] }
    - { name: ASK_RT, type: decimal, values: ["32.168200", "36.668000", "1.076910", "56.477000", "1.257880", "83.461000"] }
    - { name: LONG_POS, type: decimal, values: ["12.504000", "3.118200", "148.920000", "0.774000", "96.305100", "21.640000"] }
    - { name: FEED_LAT, type: decimal, values: ["41.207", "38.954", "12.661", "52.018", "11.893", "47.340"] }
    - { name: CITY_FIX, type: text, values: ["LONDON", "SINGAPORE", "FRANKFURT", "SINGAPORE", "LONDON", "MUMBAI"] }
    - { name: MAKER_ID, type: text, values: ["SYSTEM", "SYSTEM", "TRS014", "SYSTEM", "TRS009", "SYSTEM"] }
- table: COLL_ACTV_LOG
  style: bank
  columns:
    - { name: CASE_NO, type: text, values: ["C2400418", "C2400418", "C2400733", "C2401092", "C2401265", "C2401570"] }
    - { name: POE_PH, type: text, label: phone, values: ["614-555-0120 X214", "614-555-0120 X214", "216-555-0177", "", "513-555-0145 X9", "419-555-0192"] }
    - { name: CNTCT_PRTY, type: text, values: ["BORR", "BORR", "3RD", "NONE", "COMKR", "BORR"] }
    - { name: CMNT_TXT, type: text, label: free_text, values: ["SPK W/ MRS DELGADO, OFF WORK FOR CHEMO TIL JUNE", "CUST GAVE NEW CELL 614-555-0167", "LM W/ SON DARNELL AT RES", "30 DAY LTR SENT", "MOVED TO 42 LINDEN CT APT 6, DIVORCE PENDING", "PTP 250 ON FRI"] }
    - { name: USR_FLD_04, type: text, label: birth_date, values: ["03/17/1966", "03/17/1966", "11/02/1951", "07/29/1990", "01/08/1979", "09/23/1984"] }
    - { name: USR_FLD_05, type: text, values: ["04/19/2024", "04/26/2024", "05/03/2024", "05/10/2024", "05/10/2024", "05/17/2024"] }
    - { name: DPD, type: integer, values: ["47", "54", "92", "31", "118", "36"] }
    - { name: PAY_AMT, type: decimal, values: ["310.00", "310.00", "0.00", "0.00", "525.75", "250.00"] }
    - { name: QUEUE_NM, type: text, values: ["HARDSHIP", "HARDSHIP", "LATE STAGE", "EARLY", "SKIP", "EARLY"] }
- table: HL7_ADT_PID_STG
  style: hospital
  columns:
    - { name: DG1_3, type: text, label: health, values: ["I50.9^Heart failure^I10", "S52.501A^Fx radius^I10", "J45.909^Asthma^I10", "C50.911^Breast ca^I10", "O80^Delivery^I10", "F10.20^Alcohol dependence^I10"] }
    - { name: MSH_10, type: text, values: ["5820417736", "5820417741", "5820417790", "5820417812", "5820417868", "5820417903"] }
    - { name: PID_5, type: text, label: name, values: ["GALLOWAY^EDITH^M", "NUNEZ^RAFAEL", "OSEI^KWAME^A^JR", "LINDQVIST^BRITTA", "RAHMAN^FARZANA", "COYLE^DESMOND^P"] }
    - { name: PID_7, type: text, label: birth_date, values: ["19410306", "19881019", "20090724", "19631130", "19970402", "19550815"] }
    - { name: PID_8, type: text, label: gender, values: ["F", "M", "M", "F", "F", "U"] }
    - { name: PID_11, type: text, label: address, values: ["27 WREN HILL RD^^KEENE^NH^03431", "1904 ALAMEDA CT^APT 5^FRESNO^CA^93706", "640 CORLISS AVE^^BRONX^NY^10467", "11 BIRCH POINT LN^^FARGO^ND^58103", "3358 TALBOT ST^^DEARBORN^MI^48126", "85 QUAY ST^FL 2^QUINCY^MA^02169"] }
    - { name: PID_13, type: text, label: phone, values: ["(603)555-0127^PRN^PH", "(559)555-0164^PRN^CP", "(718)555-0139^PRN^PH", "(701)555-0181^PRN^CP", "(313)555-0106^PRN^CP", "(617)555-0152^PRN^PH"] }
    - { name: PID_16, type: text, label: marital_status, values: ["W", "M", "S", "D", "M", "M"] }
    - { name: PID_17, type: text, label: special_category, values: ["MET", "CAT", "BAP", "LUT", "MOS", "CAT"] }
    - { name: PV1_3, type: text, values: ["4W^412^A", "ED^T3^1", "PEDCL^^", "5E^520^B", "LD^03^1", "REG^^"] }
    - { name: PID_22, type: text, label: special_category, values: ["2186-5", "2135-2", "2186-5", "2186-5", "2186-5", "2186-5"] }
- table: ORDER_RESULTS
  style: hospital
  columns:
    - { name: ORDER_PROC_ID, type: decimal, values: ["612048817", "612048902", "612051360", "612057724", "612060195", "612063481"] }
    - { name: LINE, type: integer, values: ["1", "3", "1", "2", "1", "7"] }
    - { name: PAT_ID, type: text, values: ["Z1840273", "Z2207415", "Z0963182", "Z3318540", "Z1752096", "Z2690731"] }
    - { name: PAT_ENC_CSN_ID, type: decimal, values: ["30041872205", "30041873918", "30041890441", "30041902736", "30041917053", "30041928870"] }
    - { name: ORD_VALUE, type: text, label: health, values: ["8.4", "Reactive", "142", "<0.01", "Positive", "11.2"] }
    - { name: ORD_NUM_VALUE, type: decimal, label: health, values: ["8.4", "9999999", "142", "9999999", "9999999", "11.2"] }
    - { name: REFERENCE_UNIT, type: text, values: ["%", "", "mmol/L", "ng/mL", "", "g/dL"] }
    - { name: RESULT_DATE, type: date, values: ["2024-02-06", "2024-02-06", "2024-02-07", "2024-02-09", "2024-02-09", "2024-02-12"] }
    - { name: PAT_NAME, type: text, label: name, values: ["FERRARO,DOMINIC A", "WEEMS,CORTEZ", "BJORNSTAD,ILSE K", "AGBAYANI,RUBEN", "HUBBARD,LACEY J", "TOOMEY,CLARICE"] }
    - { name: COMPONENT_COMMENT, type: text, label: free_text, values: ["A1c up from 7.1; Mr. Ferraro's PCP notified", "HIV screen reactive, called to Dr. Imelda Roque at 1412", "Specimen slightly hemolyzed", "Repeat in 3 h", "Pt Lacey Hubbard reached at 608-555-0144, told of positive strep", "Known iron deficiency anemia, on ferrous sulfate"] }
- table: PRSNL_PERSON_XTR
  style: hospital
  columns:
    - { name: PERSON_ID, type: decimal, values: ["12724066", "12724981", "13058240", "13390517", "13741903", "14002658"] }
    - { name: NAME_LAST_KEY, type: text, label: name, values: ["OHALLORAN", "DELACRUZ", "STJOHN", "MBEKI", "FEINGOLD", "YOUNGBLOOD"] }
    - { name: NAME_FIRST_KEY, type: text, label: name, values: ["MAUREEN", "JOSELITO", "AVERY", "THANDIWE", "SAUL", "MARYBETH"] }
    - { name: BIRTH_DT_TM, type: date, label: birth_date, values: ["1967-02-21", "1983-09-10", "1996-12-04", "1978-06-16", "1959-04-28", "1990-10-31"] }
    - { name: SEX_CD, type: decimal, label: gender, values: ["362", "363", "362", "362", "363", "362"] }
    - { name: ALIAS, type: text, label: national_id, values: ["987-65-4322", "987-65-4324", "987-65-4326", "987-65-4328", "987-65-4320", "987-65-4321"] }
    - { name: EMAIL, type: text, label: email, values: ["mohalloran@example.org", "jdelacruz@example.org", "astjohn@example.org", "tmbeki@example.org", "sfeingold@example.org", "myoungblood@example.org"] }
    - { name: PHYSICIAN_IND, type: boolean, values: ["0", "0", "0", "1", "1", "0"] }
    - { name: BEG_EFFECTIVE_DT_TM, type: date, values: ["2006-05-15", "2014-08-04", "2021-01-11", "2012-07-01", "2003-07-01", "2018-03-19"] }
    - { name: PASSWORD, type: text, label: credential, values: ["9F2C41D7A08B63E5C1749DB2056AF83E", "3B7E90A4D152C86F0E49B7A3D8615C20", "C64A18F3927D0BE5A3C8416F79D2E05B", "70D5E2B9461FA83C5D07E9B142A6C3F8", "E18B357C0A94D62F8B13C5E7049AD6F2", "5A03C9E86B2741DF96E0A58C3B7D1F44"] }
- table: CODE_VALUE
  style: hospital
  columns:
    - { name: CODE_VALUE, type: decimal, values: ["362", "309237", "309315", "625871", "2741", "318173"] }
    - { name: CODE_SET, type: integer, values: ["57", "38", "282", "49", "220", "4001"] }
    - { name: DISPLAY, type: text, values: ["Female", "Married", "Asian", "Catholic", "Radiology", "Oral"] }
    - { name: DISPLAY_KEY, type: text, values: ["FEMALE", "MARRIED", "ASIAN", "CATHOLIC", "RADIOLOGY", "ORAL"] }
    - { name: CDF_MEANING, type: text, values: ["FEMALE", "MARRIED", "", "", "ANCILSURG", "PO"] }
    - { name: DEFINITION, type: text, values: ["Administrative sex: female", "Legally married", "Race category", "Roman Catholic", "Imaging department", "By mouth"] }
    - { name: CKI, type: text, values: ["CKI.CODEVALUE!2773", "CKI.CODEVALUE!3041", "CKI.CODEVALUE!7428", "CKI.CODEVALUE!9160", "CKI.CODEVALUE!1187", "CKI.CODEVALUE!5502"] }
    - { name: COLLATION_SEQ, type: integer, values: ["1", "2", "3", "7", "0", "1"] }
    - { name: ACTIVE_IND, type: boolean, values: ["1", "1", "1", "1", "0", "1"] }
- table: tblRenalClinic
  style: hospital
  columns:
    - { name: RecID, type: integer, values: ["1841", "1842", "1843", "1847", "1850", "1856"] }
    - { name: NHSNo, type: text, label: national_id, values: ["999 613 5241", "999 062 9072", "999 948 6738", "999 303 2085", "999 701 4936", "999 130 2255"] }
    - { name: PCode, type: text, label: postal_code, values: ["LS8 2QT", "BD7 3HN", "WF2 9DL", "HX1 4RW", "LS27 0PB", "HD5 8EJ"] }
    - { name: NOK, type: text, label: name, values: ["Brenda Holroyd", "Tariq Mahboob", "Col Sugden", "Agnieszka Pawlak", "Mrs J Illingworth", "Errol Bancroft"] }
    - { name: PrimDx, type: text, label: health, values: ["N18.4", "E11.2", "Q61.2", "N04.9", "I12.0", "N18.5"] }
    - { name: eGFR, type: integer, label: health, values: ["24", "38", "51", "67", "12", "8"] }
    - { name: Text12, type: text, label: health, values: ["ramipril 5mg od", "insulin glargine 22u nocte", "tolvaptan 45/15", "pred 40mg od", "amlodipine 10mg, furosemide 80mg", "sevelamer 800mg tds"] }
    - { name: ClinicName, type: text, values: ["St Luke's OPD", "Florence Wing", "St Luke's OPD", "Albert Suite", "Florence Wing", "Albert Suite"] }
    - { name: Ethn, type: text, label: special_category, values: ["A", "J", "A", "C", "A", "M"] }
    - { name: DNA, type: boolean, values: ["false", "false", "true", "false", "false", "true"] }
- table: RX_FORMULARY_ITEM
  style: hospital
  columns:
    - { name: ITEM_ID, type: integer, values: ["20417", "20588", "21034", "21790", "22165", "22903"] }
    - { name: GENERIC_NAME, type: text, values: ["metformin", "sertraline", "norethindrone", "warfarin", "drospirenone-ethinyl estradiol", "fexofenadine"] }
    - { name: BRAND_NAME, type: text, values: ["Glucophage", "Zoloft", "Camila", "Coumadin", "Yasmin", "Allegra"] }
    - { name: NDC, type: text, values: ["99904-1071-01", "99904-4910-30", "99931-0715-58", "99912-0172-70", "99931-0402-03", "99957-4120-04"] }
    - { name: STRENGTH, type: text, values: ["500 mg", "50 mg", "0.35 mg", "5 mg", "3 mg-0.03 mg", "180 mg"] }
    - { name: APPROVED_DX, type: text, values: ["Type 2 diabetes", "Major depressive disorder", "Contraception", "Atrial fibrillation", "Contraception", "Allergic rhinitis"] }
    - { name: SEX_RESTRICT, type: text, values: ["B", "B", "F", "B", "F", "B"] }
    - { name: PREG_CAT, type: text, values: ["B", "C", "X", "X", "X", "C"] }
    - { name: UNIT_COST, type: decimal, values: ["0.04", "0.11", "0.62", "0.18", "1.47", "0.33"] }
    - { name: BIN_ADDR, type: text, values: ["A-04-2", "C-11-1", "D-02-5", "B-07-3", "D-02-6", "A-15-4"] }
- table: MYC_ACCESS_AUDIT
  style: hospital
  columns:
    - { name: MYPT_ID, type: text, values: ["418207", "533941", "418207", "602718", "377450", "690113"] }
    - { name: UA_TIME, type: date, values: ["2024-07-08", "2024-07-08", "2024-07-09", "2024-07-09", "2024-07-10", "2024-07-11"] }
    - { name: MYC_UA_TYPE_C, type: integer, values: ["1", "14", "1", "22", "2", "14"] }
    - { name: UA_CLIENT_ADDR, type: text, label: ip_address, values: ["198.51.100.61", "203.0.113.118", "198.51.100.61", "192.0.2.9", "2001:db8:c4::91", "203.0.113.244"] }
    - { name: UA_USER_AGENT, type: text, values: ["Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/126.0.0.0", "MyChart/10.9.2 iOS/17.5", "Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/126.0.0.0", "MyChart/10.8.4 Android/14", "Mozilla/5.0 (Macintosh) Safari/605.1.15", "Mozilla/5.0 (X11; Linux x86_64) Firefox/127.0"] }
    - { name: TFA_SENT_TO, type: text, label: email, values: ["bev.tolliver@example.net", "jmoreau62@example.com", "bev.tolliver@example.net", "akira.n@example.org", "thegarzas@example.com", "pwhitby@example.org"] }
    - { name: ACTIVATION_CD, type: text, label: credential, values: ["7KQ2X-M9TB4-ZR6HD", "C3VN8-W5JP2-G7FXS", "7KQ2X-M9TB4-ZR6HD", "R8DM5-2HXQ9-TB4KW", "N6ZG3-P7CV2-J9SM5", "X4BT9-F2RK6-D8QN3"] }
    - { name: PAGE_NAME, type: text, values: ["Login", "Test Results", "Login", "Medications", "Logout", "Test Results"] }
    - { name: PROXY_YN, type: text, values: ["N", "N", "N", "Y", "N", "N"] }
    - { name: EMAIL_VERIFIED_YN, type: text, values: ["Y", "Y", "Y", "N", "Y", "Y"] }
- table: BIOMED_DEVICE_PM
  style: hospital
  columns:
    - { name: CTRL_NO, type: text, values: ["BM-041872", "BM-041905", "BM-043310", "BM-044026", "BM-045781", "BM-046239"] }
    - { name: DEV_NAME, type: text, values: ["Infusion pump", "Holter monitor", "Ventilator", "Glucose meter", "Defibrillator", "Hoyer lift"] }
    - { name: DEV_FAMILY, type: text, values: ["Infusion", "Cardiology", "Respiratory", "Point of care", "Cardiology", "Mobility"] }
    - { name: SN, type: text, values: ["140872291", "220519834", "318004762", "507213348", "411906275", "163350817"] }
    - { name: FW_VER, type: text, values: ["12.1.2.4", "3.0.14.2", "2.8.1.10", "4.3.0.1", "7.22.5.0", "1.0.0.6"] }
    - { name: HEALTH_STATUS, type: text, values: ["OK", "OK", "DEGRADED", "OK", "BATTERY LOW", "OFFLINE"] }
    - { name: DIAG_CODE, type: text, values: ["E00", "E00", "E21.4", "E00", "B12", "F03.1"] }
    - { name: PATIENT_CONTACT_YN, type: text, values: ["Y", "Y", "Y", "N", "Y", "Y"] }
    - { name: AGE_YRS, type: integer, values: ["6", "3", "9", "2", "11", "14"] }
    - { name: TECH_NOTES, type: text, values: ["Replaced door latch, passed flow test", "Lead set swapped", "O2 cell drifting, part on order", "QC within range", "Battery failed 30 min discharge test", "Sling bar worn, tagged out"] }
