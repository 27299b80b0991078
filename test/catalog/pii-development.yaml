# These columns are model-labelled: a language model wrote them and chose the labels.
# All values are invented; none describes a real person.
- table: USR02
  style: sap
  columns:
    - { name: MANDT, type: text, values: ["100", "200", "200", "200", "100", "200"] }
    - {
        name: BCODE,
        type: text,
        label: credential,
        values:
          [
            "E98DF231755574D8",
            "340AFDDF75F57592",
            "3D913E97A82AD974",
            "76E5041081873DE8",
            "E98DB8C5771C4EF1",
            "8BD2304E6CE2086B",
          ],
      }
    - {
        name: PASSCODE,
        type: binary,
        label: credential,
        values:
          [
            "B0F7DB821816A2B084DA8735076ABF0485CFEC14",
            "CD1059CC81F3FB59B46DA00C1ABA1BA82F92533E",
            "F4F8435CFBF5623E4E8725A4626689FF79E6B621",
            "9C891BBE2AF27226F92B7DD6B1F7FA5189512696",
            "932B52A31019D86C1877AFD5F0BFEFB85A66EA10",
            "343C374B8B65C8D1F58F220DF7EE9E70E3E21345",
          ],
      }
    - {
        name: PWDSALTEDHASH,
        type: text,
        label: credential,
        values:
          [
            "{x-issha, 1024}QveWcsYsxlPHcUvtO+aBMGT7nQxP4D3jgOuTVKsqi3k=",
            "{x-issha, 1024}Uoz6q7ey5OTZ4LZsxQa/DiCWUN4kmN54TxCJKjs0wA4=",
            "{x-issha, 1024}zcYNHOjhTvoQ8QGpzDRklAI4szBqbHgCitGOnjdTvA8=",
            "{x-issha, 1024}4BuHeaRoObuzgyo49a+AllgnK5kTjhv5BldALRXVD5w=",
            "{x-issha, 1024}3GZ4+mKOTdgACXTbvmjJNSaJJ2hHfczBD3U7u/FPxe0=",
            "{x-issha, 1024}ltESUpErU3SyZOQN8OYhdjIJmUsLq9uV6psgG7R42jM=",
          ],
      }
    - { name: USTYP, type: text, values: ["A", "B", "S", "S", "A", "B"] }
    - { name: UFLAG, type: integer, values: ["128", "64", "64", "64", "64", "0"] }
    - { name: TRDAT, type: text, values: ["20160515", "20150810", "20230101", "20150913", "20230203", "20230321"] }
    - { name: PWDCHGDATE, type: text, values: ["20221128", "20240124", "20181212", "20230225", "20231209", "20171204"] }
    - { name: CODVN, type: text, values: ["I", "I", "G", "G", "I", "G"] }
- table: MARA
  style: sap
  columns:
    - {
        name: MATNR,
        type: text,
        values:
          [
            "000000000000411902",
            "000000000000168069",
            "000000000000179299",
            "000000000000198650",
            "000000000000330815",
            "000000000000306668",
          ],
      }
    - { name: MTART, type: text, values: ["HAWA", "FERT", "ROH", "FERT", "FERT", "HALB"] }
    - { name: MATKL, type: text, values: ["00204", "00606", "00706", "00101", "00502", "00606"] }
    - { name: MEINS, type: text, values: ["ST", "KG", "L", "ST", "KG", "ST"] }
    - { name: BRGEW, type: decimal, values: ["28.847", "5.893", "25.282", "9.697", "0.689", "63.166"] }
    - { name: NTGEW, type: decimal, values: ["20.563", "22.550", "12.012", "27.689", "62.028", "18.769"] }
    - {
        name: EAN11,
        type: text,
        values: ["4090251532746", "4012055590944", "4026629604685", "4038459363502", "4003941426096", "4041184868419"],
      }
    - {
        name: MFRPN,
        type: text,
        values: ["PT-4141-P", "PE-4137-P", "PN-4134-T", "ZE-4749-H", "WX-7841-J", "AG-0830-E"],
      }
    - { name: LAEDA, type: text, values: ["20211017", "20220814", "20161002", "20151224", "20200314", "20211103"] }
- table: ZMM_ARTIKEL
  style: sap
  columns:
    - {
        name: MATNR,
        type: text,
        values:
          [
            "000000000000712847",
            "000000000000741613",
            "000000000000630565",
            "000000000000211748",
            "000000000000977211",
            "000000000000331635",
          ],
      }
    - { name: WERKS, type: text, values: ["4010", "1000", "4010", "1100", "2300", "1100"] }
    - {
        name: MAKTX,
        type: text,
        values:
          [
            "Sechskantschraube M8x40",
            "Bürostuhl Clara",
            "Pumpe P-200",
            "Dichtring 32mm",
            "Regal Anton Eiche",
            "Telefonkabel 5m",
          ],
      }
    - { name: ZZNAME, type: text, values: ["Clara", "Anton", "Hydromax", "Vario", "Nordlicht", "Basic Line"] }
    - { name: LGORT, type: text, values: ["0088", "0001", "0002", "0002", "0001", "0002"] }
    - { name: LGPBE, type: text, values: ["04-09-01", "02-07-09", "03-08-08", "04-04-07", "05-04-05", "09-09-07"] }
    - { name: STPRS, type: decimal, values: ["1441.12", "4284.03", "324.81", "18.84", "50.02", "259.54"] }
    - {
        name: PRCTR,
        type: text,
        values: ["0000015902", "0000078814", "0000037309", "0000067745", "0000023189", "0000034507"],
      }
    - { name: STAWN, type: text, values: ["40169300", "73181588", "84137021", "73181588", "94013900", "84137021"] }
- table: PA0008
  style: sap
  columns:
    - { name: PERNR, type: text, values: ["00084151", "00063357", "00057002", "00078922", "00033641", "00086328"] }
    - { name: SUBTY, type: text, values: ["0", "0", "0", "0", "0", "0"] }
    - { name: BEGDA, type: text, values: ["20220518", "20180328", "20240916", "20240603", "20230423", "20180326"] }
    - { name: TRFAR, type: text, values: ["02", "01", "01", "02", "02", "02"] }
    - { name: TRFGB, type: text, values: ["10", "01", "03", "01", "03", "10"] }
    - { name: BSGRD, type: decimal, values: ["100.00", "80.00", "80.00", "50.00", "80.00", "50.00"] }
    - { name: LGA01, type: text, values: ["MA10", "M110", "M120", "M110", "M110", "MA10"] }
    - {
        name: BET01,
        type: decimal,
        label: pay,
        values: ["5134.50", "6491.50", "7672.50", "5856.00", "5056.00", "6874.00"],
      }
    - {
        name: BET02,
        type: decimal,
        label: pay,
        values: ["5550.00", "3300.00", "5950.00", "4050.00", "5050.00", "3650.00"],
      }
    - {
        name: ANSAL,
        type: decimal,
        label: pay,
        values: ["82300.00", "142800.00", "56600.00", "63400.00", "116400.00", "49600.00"],
      }
    - { name: WAERS, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
- table: KNA1
  style: sap
  columns:
    - {
        name: KUNNR,
        type: text,
        values: ["0000142580", "0000159430", "0000147210", "0000192116", "0000124533", "0000112542"],
      }
    - { name: LAND1, type: text, values: ["DE", "DE", "DE", "DE", "DE", "DE"] }
    - {
        name: NAME1,
        type: text,
        label: name,
        values:
          [
            "Schäfer GmbH",
            "Matthias Tiedemann",
            "Dirk Nowak",
            "Brandstetter Elektrotechnik",
            "Torsten Lindner",
            "Emre Yildirim",
          ],
      }
    - { name: ORT01, type: text, label: address, values: ["Kiel", "Köln", "Bremen", "Leipzig", "Augsburg", "Mannheim"] }
    - { name: PSTLZ, type: text, label: postal_code, values: ["24106", "50823", "28215", "04229", "86199", "68199"] }
    - { name: REGIO, type: text, label: address, values: ["01", "05", "04", "14", "09", "08"] }
    - {
        name: STRAS,
        type: text,
        label: address,
        values:
          ["An der Ziegelei 11", "Am Mühlbach 69", "Hauptstr. 76", "Lindenstraße 91", "Hauptstr. 43", "Birkenweg 51"],
      }
    - {
        name: TELF1,
        type: text,
        label: phone,
        values: ["+49 221 672467", "0341/3879546", "+49 221 221037", "0341/8619943", "0621 930872", "0341/8148731"],
      }
    - {
        name: ADRNR,
        type: text,
        values: ["0000091192", "0000046887", "0000097354", "0000069516", "0000005571", "0000005147"],
      }
    - { name: KTOKD, type: text, values: ["CPD", "Z001", "0001", "Z001", "CPD", "0001"] }
    - { name: ERDAT, type: text, values: ["20170503", "20150208", "20240826", "20241004", "20201025", "20190530"] }
    - { name: LOEVM, type: text, values: ["", "", "", "X", "X", "X"] }
- table: ADRC
  style: sap
  columns:
    - {
        name: ADDRNUMBER,
        type: text,
        values: ["0000012165", "0000053699", "0000004271", "0000063358", "0000087327", "0000012529"],
      }
    - { name: DATE_FROM, type: text, values: ["00010101", "00010101", "00010101", "00010101", "00010101", "00010101"] }
    - {
        name: NAME1,
        type: text,
        label: name,
        values:
          [
            "Reinecke GmbH",
            "Matthias Oberhauser",
            "Jürgen Tiedemann",
            "Köhler & Söhne KG",
            "Annika Yildirim",
            "Dirk Eckhardt",
          ],
      }
    - {
        name: NAME_CO,
        type: text,
        label: name,
        values: ["Svenja Eckhardt", "Leonie Vogt", "Lukas Schäfer", "Renate Köhler", "Birgit Köhler", "Lukas Eckhardt"],
      }
    - {
        name: CITY1,
        type: text,
        label: address,
        values: ["Mannheim", "Kassel", "Kiel", "Augsburg", "Leipzig", "Bremen"],
      }
    - {
        name: CITY2,
        type: text,
        label: address,
        values: ["Neckarau", "Wehlheiden", "Wik", "Göggingen", "Plagwitz", "Findorff"],
      }
    - {
        name: POST_CODE1,
        type: text,
        label: postal_code,
        values: ["68199", "34121", "24106", "86199", "04229", "28215"],
      }
    - {
        name: STREET,
        type: text,
        label: address,
        values: ["Marktplatz", "Am Mühlbach", "Lindenstraße", "Am Mühlbach", "Hauptstr.", "Goethestr."],
      }
    - { name: HOUSE_NUM1, type: text, label: address, values: ["117", "121a", "46", "64", "104", "59"] }
    - {
        name: TEL_NUMBER,
        type: text,
        label: phone,
        values: ["+49 221 797921", "0341/4413490", "0341/7340577", "+49 221 523258", "0171 1099412", "0171 1915439"],
      }
    - { name: COUNTRY, type: text, values: ["DE", "DE", "DE", "DE", "DE", "DE"] }
    - { name: TIME_ZONE, type: text, values: ["CET", "CET", "CET", "CET", "CET", "CET"] }
- table: ZSD_WEBORDER
  style: sap
  columns:
    - {
        name: ZORDID,
        type: text,
        values: ["WO30791220", "WO40903687", "WO67497358", "WO83976417", "WO60301302", "WO36076299"],
      }
    - {
        name: ZZKDNAME,
        type: text,
        label: name,
        values:
          [
            "Matthias Köhler",
            "Birgit Vogt",
            "Heike Lindner",
            "Katarzyna Pfeiffer",
            "Lukas Tiedemann",
            "Jürgen Großmann",
          ],
      }
    - {
        name: ZZMAIL,
        type: text,
        label: email,
        values:
          [
            "mkoehler@example.com",
            "bvogt@example.com",
            "hlindner@example.net",
            "katarzyna.pfeiffer@example.net",
            "lukas14@example.net",
            "jgrossmann@example.org",
          ],
      }
    - {
        name: ZZMOBIL,
        type: text,
        label: phone,
        values: ["+49 221 754799", "0171 6288215", "0341/9948122", "0621 810736", "0621 846392", "0341/5510637"],
      }
    - { name: CCINS, type: text, values: ["VISA", "MC", "MC", "MC", "MC", "MC"] }
    - {
        name: CCNUM,
        type: text,
        label: payment_card,
        values:
          [
            "5345639691203481",
            "4054024857060534",
            "5347550046065749",
            "5332057828455822",
            "4928623249266255",
            "5369663741685217",
          ],
      }
    - {
        name: ZZCLIENTIP,
        type: text,
        label: ip_address,
        values: ["192.0.2.180", "198.51.100.10", "203.0.113.231", "192.0.2.67", "203.0.113.46", "192.0.2.58"],
      }
    - {
        name: ZZBEMERK,
        type: text,
        label: free_text,
        values:
          [
            "Ware bitte bei Matthias Köhler, Marktplatz 85 abgeben",
            "Birgit Vogt ist umgezogen, neu: Am Mühlbach 95",
            "Nur mobil erreichbar: 0621 351365",
            "Reklamation geprüft, kein Mangel",
            "Rückruf an Lukas Tiedemann unter +49 221 166613",
            "Gutschrift an juergen.grossmann@example.com senden",
          ],
      }
    - { name: WERKS, type: text, values: ["2300", "1000", "1000", "1000", "1000", "1100"] }
    - { name: ZZMAIL_KZ, type: text, values: ["", "", "X", "", "X", ""] }
    - { name: NETWR, type: decimal, values: ["47.00", "647.63", "2508.28", "864.77", "334.82", "1620.98"] }
- table: MTL_SYSTEM_ITEMS_B
  style: oracle
  columns:
    - { name: INVENTORY_ITEM_ID, type: integer, values: ["682183", "646660", "861062", "162604", "990047", "679997"] }
    - { name: ORGANIZATION_ID, type: integer, values: ["204", "209", "207", "207", "204", "204"] }
    - { name: SEGMENT1, type: text, values: ["TM73503", "SL03246", "TL15862", "RA75667", "NB12731", "XZ44799"] }
    - {
        name: DESCRIPTION,
        type: text,
        values:
          [
            "Sentinel Desktop Tower",
            "Victoria Desk Lamp",
            "Hex Bolt 3/8 in",
            "Address Labels 30-up",
            "Conference Phone",
            "Toner Black",
          ],
      }
    - { name: PRIMARY_UOM_CODE, type: text, values: ["BX", "BX", "Ea", "Ea", "CS", "BX"] }
    - {
        name: LIST_PRICE_PER_UNIT,
        type: decimal,
        values: ["15.23", "417.49", "9846.77", "1575.50", "196.84", "420.37"],
      }
    - { name: UNIT_WEIGHT, type: decimal, values: ["25.402", "76.341", "75.241", "11.345", "81.920", "27.834"] }
    - { name: BUYER_ID, type: integer, values: ["223393", "447892", "278283", "704685", "365107", "486039"] }
    - { name: PURCHASING_ITEM_FLAG, type: text, values: ["Y", "N", "N", "Y", "N", "Y"] }
- table: AP_SUPPLIERS
  style: oracle
  columns:
    - { name: VENDOR_ID, type: integer, values: ["185371", "283219", "394959", "643766", "158644", "295355"] }
    - {
        name: VENDOR_NAME,
        type: text,
        label: name,
        values:
          [
            "Brannigan Supply Inc",
            "Neil Delgado",
            "Gregory Raman",
            "Baptiste & Sons",
            "Noreen O'Dwyer",
            "Omar Whitcomb",
          ],
      }
    - { name: SEGMENT1, type: text, values: ["35430", "72201", "78456", "79674", "40631", "16506"] }
    - {
        name: NUM_1099,
        type: text,
        label: national_id,
        values: ["547-67-1497", "431-89-8410", "305-29-0325", "402-57-4423", "386-19-1699", "271-89-0283"],
      }
    - {
        name: VENDOR_TYPE_LOOKUP_CODE,
        type: text,
        values: ["CONTRACTOR", "CONTRACTOR", "CONTRACTOR", "VENDOR", "CONTRACTOR", "CONTRACTOR"],
      }
    - { name: PAY_GROUP_LOOKUP_CODE, type: text, values: ["EFT", "WEEKLY", "WEEKLY", "EFT", "STANDARD", "STANDARD"] }
    - { name: PAYMENT_PRIORITY, type: integer, values: ["20", "21", "39", "37", "2", "25"] }
    - {
        name: INVOICE_AMOUNT_LIMIT,
        type: decimal,
        values: ["269800.00", "127000.00", "248000.00", "167000.00", "82400.00", "426100.00"],
      }
    - { name: ENABLED_FLAG, type: text, values: ["N", "Y", "Y", "N", "Y", "Y"] }
- table: IBY_CREDITCARD
  style: oracle
  columns:
    - { name: INSTRID, type: integer, values: ["249793", "669080", "213516", "507869", "224130", "875308"] }
    - { name: CARD_OWNER_ID, type: integer, values: ["157145", "465044", "829365", "731517", "505267", "610335"] }
    - {
        name: CCNUMBER,
        type: text,
        label: payment_card,
        values:
          [
            "5142993465061137",
            "5351805438016376",
            "5303296713241492",
            "5383018548120664",
            "4795819261979722",
            "4396837349105311",
          ],
      }
    - {
        name: CHNAME,
        type: text,
        label: name,
        values:
          ["NOREEN HADDAD", "KEISHA HOLLIS", "NEIL WHITCOMB", "HANNAH DELGADO", "ANDRE KOWALCZYK", "PRIYA LINDGREN"],
      }
    - { name: ADDRESSID, type: integer, values: ["552109", "133431", "394442", "177336", "222668", "263704"] }
    - { name: CARD_ISSUER_CODE, type: text, values: ["VISA", "MASTERCARD", "MASTERCARD", "VISA", "MASTERCARD", "VISA"] }
    - { name: PURCHASECARD_FLAG, type: text, values: ["Y", "Y", "Y", "Y", "Y", "N"] }
    - {
        name: CREATION_DATE,
        type: date,
        values:
          [
            "2024-01-01 05:55:31",
            "2023-11-30 20:26:55",
            "2023-06-30 03:40:29",
            "2023-02-21 04:16:01",
            "2022-07-11 14:36:12",
            "2022-08-16 06:13:58",
          ],
      }
- table: PER_ALL_PEOPLE_F
  style: oracle
  columns:
    - { name: PERSON_ID, type: integer, values: ["552811", "781044", "307825", "533511", "576900", "821501"] }
    - {
        name: EFFECTIVE_START_DATE,
        type: date,
        values: ["2021-04-28", "2019-05-25", "2019-08-11", "2023-06-18", "2018-08-30", "2016-07-17"],
      }
    - { name: EMPLOYEE_NUMBER, type: text, values: ["54329", "93167", "79695", "45279", "76743", "35594"] }
    - {
        name: LAST_NAME,
        type: text,
        label: name,
        values: ["Pruitt", "O'Dwyer", "Whitcomb", "Lindgren", "McAllister", "Delgado"],
      }
    - { name: FIRST_NAME, type: text, label: name, values: ["Curtis", "Gregory", "Omar", "Walter", "Linh", "Hannah"] }
    - { name: KNOWN_AS, type: text, label: name, values: ["Curtis", "Gregory", "Omar", "Walter", "Linh", "Hannah"] }
    - {
        name: FULL_NAME,
        type: text,
        label: name,
        values:
          [
            "Pruitt, Curtis",
            "O'Dwyer, Gregory",
            "Whitcomb, Omar",
            "Lindgren, Walter",
            "McAllister, Linh",
            "Delgado, Hannah",
          ],
      }
    - {
        name: DATE_OF_BIRTH,
        type: date,
        label: birth_date,
        values: ["1965-02-16", "1975-06-03", "1992-09-09", "2000-11-01", "1991-07-27", "1998-10-02"],
      }
    - { name: SEX, type: text, label: gender, values: ["F", "M", "F", "M", "M", "F"] }
    - { name: MARITAL_STATUS, type: text, label: marital_status, values: ["M", "D", "W", "S", "W", "D"] }
    - {
        name: NATIONAL_IDENTIFIER,
        type: text,
        label: national_id,
        values: ["561-68-3957", "338-88-3677", "132-99-3663", "657-29-7605", "308-36-4428", "607-50-0852"],
      }
    - {
        name: EMAIL_ADDRESS,
        type: text,
        label: email,
        values:
          [
            "curtis57@example.net",
            "godwyer@example.org",
            "omar46@example.com",
            "walter.lindgren@example.org",
            "lmcallister@example.com",
            "hdelgado@example.net",
          ],
      }
    - { name: PER_INFORMATION1, type: text, label: special_category, values: ["6", "4", "2", "4", "1", "3"] }
    - { name: BUSINESS_GROUP_ID, type: integer, values: ["81", "81", "202", "81", "202", "202"] }
- table: PER_PAY_PROPOSALS
  style: oracle
  columns:
    - { name: PAY_PROPOSAL_ID, type: integer, values: ["611727", "506107", "741567", "368966", "695360", "352888"] }
    - { name: ASSIGNMENT_ID, type: integer, values: ["450850", "189552", "839958", "807476", "471198", "706673"] }
    - {
        name: CHANGE_DATE,
        type: date,
        values: ["2017-06-20", "2015-11-22", "2020-06-25", "2015-05-31", "2019-05-27", "2016-01-25"],
      }
    - {
        name: PROPOSED_SALARY_N,
        type: decimal,
        label: pay,
        values: ["119700.00", "99600.00", "92300.00", "38000.00", "126200.00", "48700.00"],
      }
    - { name: PROPOSAL_REASON, type: text, values: ["MERIT", "NEWH", "PROM", "PROM", "NEWH", "MERIT"] }
    - { name: APPROVED, type: text, values: ["N", "N", "Y", "N", "Y", "Y"] }
    - {
        name: NEXT_SAL_REVIEW_DATE,
        type: date,
        values: ["2015-06-13", "2021-09-09", "2024-03-04", "2020-02-16", "2023-02-15", "2018-03-01"],
      }
    - {
        name: ATTRIBUTE3,
        type: decimal,
        label: pay,
        values: ["2700.00", "1800.00", "1250.00", "4700.00", "1250.00", "5200.00"],
      }
- table: MTL_MATERIAL_TRANSACTIONS
  style: oracle
  columns:
    - {
        name: TRANSACTION_ID,
        type: integer,
        values:
          [
            "300000379552658",
            "300000137642349",
            "300000148964620",
            "300000159679781",
            "300000127849087",
            "300000547251251",
          ],
      }
    - { name: INVENTORY_ITEM_ID, type: integer, values: ["635976", "165960", "247091", "534544", "442342", "534194"] }
    - { name: SUBINVENTORY_CODE, type: text, values: ["RIP", "Staging", "FGI", "Stores", "Stores", "Staging"] }
    - { name: LOCATOR_ID, type: integer, values: ["575346", "624603", "508121", "839710", "831858", "930178"] }
    - { name: TRANSACTION_QUANTITY, type: decimal, values: ["7.911", "78.935", "7.520", "89.223", "27.418", "42.377"] }
    - { name: ACTUAL_COST, type: decimal, values: ["19.63", "6171.19", "197.90", "49.23", "653.62", "807.57"] }
    - {
        name: DISTRIBUTION_ACCOUNT_ID,
        type: integer,
        values: ["213849", "311833", "131636", "908493", "618567", "615361"],
      }
    - {
        name: WAYBILL_AIRBILL,
        type: text,
        values: ["734047612275", "706039641248", "775635761417", "766175256183", "718228176056", "741520863914"],
      }
    - {
        name: TRANSACTION_DATE,
        type: date,
        values:
          [
            "2023-04-20 17:37:07",
            "2023-05-01 01:26:27",
            "2024-12-27 14:14:54",
            "2023-02-28 03:48:32",
            "2022-03-16 08:04:59",
            "2024-11-28 19:45:38",
          ],
      }
- table: IBY_EXT_BANK_ACCOUNTS
  style: oracle
  columns:
    - { name: EXT_BANK_ACCOUNT_ID, type: integer, values: ["920018", "769776", "755321", "913921", "262604", "991201"] }
    - { name: BANK_ID, type: integer, values: ["860695", "269642", "376721", "637454", "589011", "313688"] }
    - { name: BRANCH_ID, type: integer, values: ["942006", "668095", "928704", "226366", "913537", "738667"] }
    - {
        name: BANK_ACCOUNT_NUM,
        type: text,
        label: bank_account,
        values: ["4778786134", "9203630466", "4865855455", "4269852676", "6286177101", "7100544471"],
      }
    - {
        name: IBAN,
        type: text,
        label: bank_account,
        values:
          [
            "DE17670505050199861697",
            "DE26670505050183474064",
            "DE78370400440501970358",
            "DE84500105170375688025",
            "DE40670505050515456118",
            "DE15670505050447412717",
          ],
      }
    - {
        name: BANK_ACCOUNT_NAME,
        type: text,
        label: name,
        values:
          ["Noreen Brannigan", "Judith Pruitt", "Devon Mercer", "Curtis Yamada", "Priya McAllister", "Hannah Whitcomb"],
      }
    - {
        name: BANK_ACCOUNT_TYPE,
        type: text,
        values: ["SAVINGS", "SAVINGS", "SAVINGS", "CHECKING", "CHECKING", "CHECKING"],
      }
    - { name: CURRENCY_CODE, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
- table: GL_BAL
  style: bank
  columns:
    - {
        name: gl_acct_no,
        type: text,
        values: ["1773-197-00", "1712-085-00", "1571-052-00", "1917-494-00", "1280-472-00", "1386-089-00"],
      }
    - {
        name: acct_nm,
        type: text,
        values:
          ["CASH IN VAULT", "SALARIES EXPENSE", "INTEREST INCOME", "CARD FEES", "DUE FROM BANKS", "LOAN LOSS RESERVE"],
      }
    - { name: cc_no, type: text, values: ["78484", "90750", "86859", "42872", "51860", "85914"] }
    - {
        name: dr_amt,
        type: decimal,
        values: ["15800.00", "356400.00", "141700.00", "12800.00", "379900.00", "307900.00"],
      }
    - {
        name: cr_amt,
        type: decimal,
        values: ["214300.00", "158800.00", "240300.00", "22700.00", "366500.00", "179700.00"],
      }
    - { name: ccy_cd, type: text, values: ["USD", "EUR", "EUR", "EUR", "EUR", "USD"] }
    - { name: prd, type: integer, values: ["202403", "202402", "202402", "202403", "202401", "202401"] }
    - { name: src_sys, type: text, values: ["DDA", "CRD", "CRD", "CRD", "DDA", "LNS"] }
- table: sepa_credit_transfer
  style: bank
  columns:
    - {
        name: msg_id,
        type: text,
        values:
          [
            "SCT702715762693",
            "SCT894307236303",
            "SCT920006028701",
            "SCT205983252273",
            "SCT969331783339",
            "SCT763933044982",
          ],
      }
    - {
        name: dbtr_nm,
        type: text,
        label: name,
        values:
          [
            "Oberhauser & Söhne KG",
            "Birgit Vogt",
            "Katarzyna Schäfer",
            "Reinecke GmbH",
            "Jürgen Köhler",
            "Matthias Lindner",
          ],
      }
    - {
        name: dbtr_acct,
        type: text,
        label: bank_account,
        values:
          [
            "DE09670505050157051861",
            "DE94670505050193214162",
            "DE54670505050747516047",
            "DE65500105170482544925",
            "DE24370400440590155097",
            "DE71500105170575715936",
          ],
      }
    - {
        name: cdtr_nm,
        type: text,
        label: name,
        values:
          ["Svenja Oberhauser", "Uwe Schäfer", "Renate Köhler", "Heike Schäfer", "Lukas Pfeiffer", "Emre Pfeiffer"],
      }
    - {
        name: cdtr_acct,
        type: text,
        label: bank_account,
        values:
          [
            "DE66670505050904070921",
            "DE49370400440119666623",
            "DE14670505050756747675",
            "DE58670505050812191501",
            "DE89670505050462006684",
            "DE67670505050258062058",
          ],
      }
    - {
        name: cdtr_agt_bic,
        type: text,
        values: ["INGDDEFFXXX", "INGDDEFFXXX", "COBADEFFXXX", "MANSDE66XXX", "MANSDE66XXX", "COBADEFFXXX"],
      }
    - { name: instd_amt, type: decimal, values: ["214.99", "460.07", "151.38", "952.02", "248.24", "296.65"] }
    - { name: ccy, type: text, values: ["EUR", "EUR", "EUR", "EUR", "EUR", "EUR"] }
    - {
        name: sttlm_dt,
        type: date,
        values: ["2016-03-14", "2021-07-17", "2018-11-17", "2015-05-31", "2019-08-13", "2021-06-29"],
      }
    - { name: purp_cd, type: text, values: ["SUPP", "OTHR", "RENT", "OTHR", "SALA", "RENT"] }
- table: CRD_MSTR
  style: bank
  columns:
    - {
        name: crd_seq,
        type: integer,
        values: ["582855816", "800507205", "624316725", "929002373", "708120580", "720085282"],
      }
    - {
        name: ccn,
        type: text,
        label: payment_card,
        values:
          [
            "4466429756755757",
            "5370571249102840",
            "5391463564809883",
            "5185081122803543",
            "5394651755670562",
            "5196924956745099",
          ],
      }
    - {
        name: emb_nm,
        type: text,
        label: name,
        values: ["JUDITH RAMAN", "THOMAS OKAFOR", "KWAME LINDGREN", "LINH YAMADA", "CURTIS VASQUEZ", "MARISOL GREER"],
      }
    - {
        name: pin_blk,
        type: text,
        label: credential,
        values:
          [
            "CFA0489282480503",
            "3136C0BAB6F2EFF2",
            "43AC2C14EC34B222",
            "6EABD00453308A12",
            "61807AA840262B1C",
            "A80EC342226EBA1E",
          ],
      }
    - {
        name: prod_nm,
        type: text,
        values: ["STUDENT CASH", "STUDENT CASH", "PLATINUM REWARDS", "WORLD TRAVEL", "CLASSIC", "PLATINUM REWARDS"],
      }
    - {
        name: cr_lmt,
        type: decimal,
        values: ["261400.00", "296800.00", "247600.00", "367900.00", "34200.00", "248300.00"],
      }
    - { name: crd_sts, type: text, values: ["A", "A", "L", "A", "B", "L"] }
    - { name: iss_dt, type: integer, values: ["20180601", "20150421", "20180128", "20231113", "20220626", "20200401"] }
    - {
        name: cif_no,
        type: text,
        values: ["0073308106", "0076266978", "0017029236", "0049189861", "0009224407", "0021563516"],
      }
- table: ACH_ENTRY
  style: bank
  columns:
    - {
        name: trc_no,
        type: text,
        values:
          [
            "021755496406829",
            "092744503521854",
            "045635908188399",
            "068413297322990",
            "021001497816366",
            "096851445915672",
          ],
      }
    - { name: tran_cd, type: text, values: ["32", "22", "32", "22", "22", "27"] }
    - {
        name: rdfi_id,
        type: text,
        values: ["051792215", "068418168", "048841438", "066738015", "021526246", "088848653"],
      }
    - {
        name: dfi_acct_no,
        type: text,
        label: bank_account,
        values: ["1432552829", "7996615116", "5159377224", "9864239834", "2751306917", "8765452296"],
      }
    - {
        name: indv_nm,
        type: text,
        label: name,
        values:
          [
            "THOMAS HADDAD",
            "OMAR O'DWYER",
            "COLLEEN MCALLISTER",
            "TAMSIN VASQUEZ",
            "KWAME BRANNIGAN",
            "YOLANDA WHITCOMB",
          ],
      }
    - { name: amt, type: decimal, values: ["136.70", "106.30", "1113.86", "933.51", "408.46", "39.04"] }
    - { name: sec_cd, type: text, values: ["TEL", "WEB", "PPD", "WEB", "PPD", "PPD"] }
    - {
        name: file_hash,
        type: text,
        values:
          [
            "a85a3e09a70f5fb0746da75b9dad22f7c16d59f503ab3fe4354fa301a0f54394",
            "6531c3eca2b2cc285ce4caf713fb64e31bbd595701ed9c67d7b2e88552f93ea5",
            "32ab59c8b7140a2b4ef862829cf1807d11d2dd332d39e4bccc8d560d23f4538e",
            "e9538f145bded948baa25c42116c487d4a792f83a980e1e61cc900d71c0c908b",
            "ec82f6a9c8b1996eb3045576d274064c9e10e54778d133796f0354ed5f81b409",
            "b9e97a51db08a1e894c1bf926434f60d2ab4b02ff83dd95193976d74ccba7aca",
          ],
      }
    - { name: eff_dt, type: integer, values: ["20200505", "20200513", "20210803", "20190104", "20240316", "20221205"] }
- table: COLL_ACTY
  style: bank
  columns:
    - {
        name: acty_id,
        type: integer,
        values: ["425363051", "670348782", "368591474", "950977172", "153637807", "407095237"],
      }
    - {
        name: case_no,
        type: text,
        values: ["C36371021", "C54036035", "C11378851", "C57701106", "C26767789", "C55288969"],
      }
    - {
        name: cntct_nm,
        type: text,
        label: name,
        values:
          ["Thomas Ashby", "Judith Mercer", "Omar Yamada", "Marisol Brannigan", "Rafael Haddad", "Priya McAllister"],
      }
    - {
        name: dialed_no,
        type: text,
        label: phone,
        values: ["9375550134", "2535550152", "5085550118", "6085550193", "5085550150", "5085550113"],
      }
    - {
        name: wk_tel,
        type: text,
        label: phone,
        values: ["937-555-0162", "972-555-0146", "608-555-0145", "972-555-0192", "253-555-0155", "972-555-0153"],
      }
    - { name: has_phone, type: boolean, values: ["false", "true", "true", "false", "false", "false"] }
    - { name: dpd, type: integer, values: ["19", "35", "20", "13", "7", "31"] }
    - { name: ptp_amt, type: decimal, values: ["1341.57", "45.68", "112.52", "83.90", "1062.71", "664.31"] }
    - {
        name: memo_txt,
        type: text,
        label: free_text,
        values:
          [
            "CUST Thomas Ashby CALLED RE LOST CARD",
            "stmt copy emailed to jmercer@example.org",
            "send replacement to 5920 Foxglove Ln",
            "verified DOB 1984-09-04, reset access",
            "fee reversed as courtesy",
            "new cell 608-555-0106 per cust",
          ],
      }
    - { name: rslt_cd, type: text, values: ["NA", "LM", "PTP", "WN", "LM", "NA"] }
- table: LN_APPL
  style: bank
  columns:
    - {
        name: appl_no,
        type: text,
        values: ["597770599892", "272900689658", "107926725288", "733983872520", "263387512282", "433294970005"],
      }
    - {
        name: borr_nm,
        type: text,
        label: name,
        values:
          [
            "KOWALCZYK, WALTER",
            "ASHBY, CURTIS",
            "MCALLISTER, COLLEEN",
            "BRANNIGAN, TAMSIN",
            "PRUITT, OMAR",
            "LINDGREN, THOMAS",
          ],
      }
    - {
        name: coborr_nm,
        type: text,
        label: name,
        values:
          ["KWAME OKAFOR", "KWAME HOLLIS", "WALTER MCALLISTER", "CURTIS MERCER", "JUDITH KOWALCZYK", "LINH BAPTISTE"],
      }
    - {
        name: borr_ssn,
        type: text,
        label: national_id,
        values: ["520678887", "556463293", "557430718", "658750163", "477288168", "115471139"],
      }
    - {
        name: gr_mo_sal,
        type: decimal,
        label: pay,
        values: ["6759.00", "3739.50", "5328.50", "5655.00", "2641.50", "3960.50"],
      }
    - {
        name: ann_bns,
        type: decimal,
        label: pay,
        values: ["3800.00", "1900.00", "400.00", "3850.00", "3100.00", "4000.00"],
      }
    - {
        name: hmda_eth,
        type: text,
        label: special_category,
        values:
          [
            "Hispanic or Latino",
            "Hispanic or Latino",
            "Not Hispanic or Latino",
            "Not provided",
            "Not provided",
            "Hispanic or Latino",
          ],
      }
    - {
        name: prop_str,
        type: text,
        label: address,
        values:
          [
            "8514 Foxglove Ln",
            "2852 N Juniper St",
            "2774 Millbrook Ct",
            "3058 Harmon Ave",
            "9625 Sycamore Blvd",
            "9292 N Juniper St",
          ],
      }
    - { name: prop_zip, type: text, label: postal_code, values: ["75023", "98405", "85716", "01609", "08618", "31204"] }
    - {
        name: ln_amt,
        type: decimal,
        values: ["256300.00", "202400.00", "219100.00", "149200.00", "158100.00", "44000.00"],
      }
    - { name: int_rt, type: decimal, values: ["7.250", "6.125", "5.990", "5.990", "6.125", "6.875"] }
    - { name: trm_mo, type: integer, values: ["240", "240", "360", "360", "180", "360"] }
- table: KYC_PROFILE
  style: bank
  columns:
    - {
        name: kyc_ref,
        type: text,
        values: ["KYC-4201167", "KYC-6763153", "KYC-0104907", "KYC-9145170", "KYC-6859377", "KYC-9987807"],
      }
    - { name: gvn_nm, type: text, label: name, values: ["Colleen", "Kwame", "Walter", "Curtis", "Marisol", "Linh"] }
    - {
        name: srnm,
        type: text,
        label: name,
        values: ["Mercer", "McAllister", "Okafor", "Baptiste", "Tran", "Kowalczyk"],
      }
    - {
        name: brth_dt,
        type: date,
        label: birth_date,
        values: ["1973-12-07", "1960-11-23", "1993-04-03", "1991-12-12", "1986-01-13", "1955-06-06"],
      }
    - {
        name: ppt_no,
        type: text,
        label: passport,
        values: ["A45345414", "511282040", "563643895", "582228602", "565434091", "A18022624"],
      }
    - { name: ppt_iss_ctry, type: text, values: ["US", "US", "US", "US", "US", "US"] }
    - {
        name: tax_id_no,
        type: text,
        label: national_id,
        values: ["498-12-3789", "321-38-6861", "484-73-5241", "175-44-8548", "503-77-3239", "643-28-4244"],
      }
    - { name: pep_flg, type: text, values: ["Y", "Y", "Y", "N", "Y", "N"] }
    - { name: rsk_rtg, type: text, values: ["HIGH", "MED", "LOW", "MED", "LOW", "MED"] }
    - {
        name: rvw_cmnt,
        type: text,
        label: free_text,
        values:
          [
            "stmt copy emailed to colleen22@example.net",
            "fee reversed as courtesy",
            "new cell 508-555-0114 per cust",
            "CUST Curtis Baptiste CALLED RE LOST CARD",
            "send replacement to 8848 Harmon Ave",
            "verified DOB 1955-06-06, reset access",
          ],
      }
    - {
        name: nxt_rvw_dt,
        type: date,
        values: ["2015-10-02", "2016-03-15", "2022-06-01", "2017-11-16", "2015-10-21", "2019-09-17"],
      }
- table: CLARITY_DEP
  style: hospital
  columns:
    - {
        name: DEPARTMENT_ID,
        type: integer,
        values: ["690287977", "629796407", "803185888", "223320320", "773919999", "489399003"],
      }
    - {
        name: DEPARTMENT_NAME,
        type: text,
        values:
          ["ST ANNE ICU", "NORTH CARDIOLOGY", "MAIN LAB", "WEST PEDIATRICS", "MERCER PAVILION ED", "INFUSION CENTER"],
      }
    - { name: DEPT_ABBREVIATION, type: text, values: ["SAS5", "NWR3", "ZSL9", "WYG3", "AZW9", "NGM3"] }
    - {
        name: SPECIALTY,
        type: text,
        values: ["Emergency Medicine", "Cardiology", "Pediatrics", "Pediatrics", "Oncology", "Oncology"],
      }
    - { name: REV_LOC_ID, type: integer, values: ["828785", "253382", "403708", "500980", "208833", "102519"] }
    - { name: SERV_AREA_ID, type: integer, values: ["10", "20", "10", "20", "20", "20"] }
    - { name: GL_PREFIX, type: text, values: ["72838", "97951", "82032", "40261", "94277", "91487"] }
    - { name: LICENSED_BEDS, type: integer, values: ["33", "4", "37", "38", "34", "13"] }
- table: HNO_NOTE_TEXT
  style: hospital
  columns:
    - {
        name: NOTE_ID,
        type: text,
        values: ["249822255", "444666544", "132610773", "737740895", "256910367", "597602505"],
      }
    - { name: LINE, type: integer, values: ["2", "3", "1", "3", "1", "3"] }
    - {
        name: NOTE_CSN_ID,
        type: integer,
        values: ["517915395", "668504821", "416953699", "660921653", "549451607", "287052737"],
      }
    - {
        name: CONTACT_DATE,
        type: date,
        values: ["2024-12-25", "2016-11-29", "2016-01-06", "2020-03-15", "2020-05-26", "2023-05-21"],
      }
    - {
        name: NOTE_TEXT,
        type: text,
        label: free_text,
        values:
          [
            "Called spouse at 508-555-0154 about biopsy results.",
            "Noreen Baptiste presents with chest pain x2 days, hx of HTN.",
            "Pt (DOB 1995-12-05) tolerating metformin; recheck A1c.",
            "Discharged home to 5420 Sycamore Blvd with wound care.",
            "Keisha Tran reports worsening depression; sertraline increased.",
            "Asthma stable. Action plan sent to kwame43@example.org.",
          ],
      }
    - { name: CM_CT_OWNER_ID, type: text, values: ["10", "10", "10", "10", "1", "1"] }
    - { name: IS_ARCHIVED_YN, type: text, values: ["N", "Y", "Y", "N", "N", "Y"] }
- table: chargemaster
  style: hospital
  columns:
    - { name: cdm_code, type: text, values: ["1445069", "6077834", "3966856", "5375349", "9064260", "8514478"] }
    - {
        name: charge_desc,
        type: text,
        values:
          ["ROOM SEMI-PRIVATE", "XR CHEST 2 VIEWS", "CBC W DIFF", "FOLEY CATHETER", "MRI BRAIN WO", "ED VISIT LEVEL 3"],
      }
    - { name: rev_code, type: text, values: ["0120", "0324", "0305", "0272", "0611", "0450"] }
    - { name: unit_price, type: decimal, values: ["802.32", "834.76", "2651.79", "1492.28", "1956.49", "537.47"] }
    - { name: cost_ctr, type: text, values: ["38607", "50656", "74444", "90351", "15531", "72332"] }
    - {
        name: gtin,
        type: text,
        values: ["4098031888595", "4005930720048", "4003183468205", "4085739557120", "4077213333887", "4048550504049"],
      }
    - {
        name: eff_date,
        type: date,
        values: ["2024-10-31", "2021-10-28", "2022-10-30", "2019-08-20", "2017-10-26", "2022-09-15"],
      }
    - { name: is_active, type: boolean, values: ["false", "false", "false", "true", "true", "false"] }
- table: CLARITY_MEDICATION
  style: hospital
  columns:
    - { name: MEDICATION_ID, type: integer, values: ["924132", "628884", "706041", "883574", "821472", "664800"] }
    - {
        name: NAME,
        type: text,
        values:
          [
            "LIPITOR 20 MG TABLET",
            "ALLEGRA 180 MG TABLET",
            "YASMIN 28 TABLET",
            "LASIX 40 MG TABLET",
            "ZOFRAN 4 MG TABLET",
            "LANTUS 100 UNIT/ML",
          ],
      }
    - {
        name: GENERIC_NAME,
        type: text,
        values:
          [
            "atorvastatin",
            "fexofenadine",
            "drospirenone-ethinyl estradiol",
            "furosemide",
            "ondansetron",
            "insulin glargine",
          ],
      }
    - { name: THERA_CLASS_C, type: integer, values: ["20", "18", "29", "37", "14", "4"] }
    - {
        name: GPI,
        type: text,
        values:
          ["43919098408202", "69192743549502", "68064924820478", "37621566587642", "90758159779237", "39600934628645"],
      }
    - { name: FORM, type: text, values: ["Tablet", "Solution", "Solution", "Tablet", "Tablet", "Tablet"] }
    - { name: ROUTE, type: text, values: ["Subcutaneous", "Oral", "Oral", "Oral", "Subcutaneous", "Subcutaneous"] }
    - { name: CONTROLLED_MED_YN, type: text, values: ["N", "N", "N", "N", "N", "N"] }
- table: person
  style: hospital
  columns:
    - { name: person_id, type: integer, values: ["473615", "600698", "302147", "529542", "247326", "961055"] }
    - {
        name: gender_concept_id,
        type: integer,
        label: gender,
        values: ["8507", "8532", "8532", "8507", "8507", "8507"],
      }
    - {
        name: year_of_birth,
        type: integer,
        label: birth_date,
        values: ["1956", "1979", "1983", "1983", "1994", "1971"],
      }
    - {
        name: birth_datetime,
        type: date,
        label: birth_date,
        values: ["1956-01-24", "1979-09-04", "1983-10-02", "1983-01-29", "1994-11-02", "1971-11-07"],
      }
    - {
        name: race_concept_id,
        type: integer,
        label: special_category,
        values: ["8516", "8527", "8516", "8515", "8516", "8516"],
      }
    - {
        name: ethnicity_source_value,
        type: text,
        label: special_category,
        values: ["nonhispanic", "nonhispanic", "hispanic", "hispanic", "hispanic", "nonhispanic"],
      }
    - { name: location_id, type: integer, values: ["755456", "638354", "490887", "331878", "198170", "810359"] }
    - { name: provider_id, type: integer, values: ["259156", "880378", "585036", "374022", "936648", "854949"] }
    - { name: care_site_id, type: integer, values: ["35", "37", "26", "28", "13", "17"] }
- table: location
  style: hospital
  columns:
    - { name: location_id, type: integer, values: ["420517", "858753", "304663", "890818", "242497", "839391"] }
    - {
        name: address_1,
        type: text,
        label: address,
        values:
          [
            "8031 Old Quarry Way",
            "9308 W 14th St",
            "3291 W 14th St",
            "3767 Sycamore Blvd",
            "4225 Harmon Ave",
            "4565 Alder Creek Rd",
          ],
      }
    - {
        name: address_2,
        type: text,
        label: address,
        values: ["Suite 200", "Unit 25", "Apt 6L", "Suite 800", "Suite 800", "Apt 3X"],
      }
    - { name: city, type: text, label: address, values: ["Plano", "Madison", "Fresno", "Trenton", "Dayton", "Macon"] }
    - { name: state, type: text, label: address, values: ["TX", "WI", "CA", "NJ", "OH", "GA"] }
    - { name: zip, type: text, label: postal_code, values: ["75023", "53711", "93704", "08618", "45402", "31204"] }
    - { name: county, type: text, label: address, values: ["Collin", "Dane", "Fresno", "Mercer", "Montgomery", "Bibb"] }
    - {
        name: country_source_value,
        type: text,
        values: ["United States", "United States", "United States", "United States", "United States", "United States"],
      }
    - {
        name: latitude,
        type: decimal,
        label: coordinates,
        values: ["33.050505", "43.045479", "36.790532", "40.248485", "39.778479", "32.858755"],
      }
    - {
        name: longitude,
        type: decimal,
        label: coordinates,
        values: ["-96.716934", "-89.430404", "-119.808009", "-74.805263", "-84.188232", "-83.683033"],
      }
- table: portal_account
  style: hospital
  columns:
    - {
        name: acct_guid,
        type: text,
        values:
          [
            "ec3465ee-cba3-4d22-961a-2e8d9291d8b2",
            "260d0658-d7e1-405e-b8a0-d7abddb84b8e",
            "edcf9e06-6ff1-4bee-840e-953499bf5ee7",
            "c1e3681e-6d70-4d16-aa07-5e302f960958",
            "b2d2df55-5401-4946-b710-50181f656f55",
            "5712ac33-74aa-4e6c-89de-97af7e0b56ec",
          ],
      }
    - { name: pat_id, type: text, values: ["Z5552161", "Z0695818", "Z7607198", "Z9658210", "Z4186498", "Z0131523"] }
    - {
        name: login_email,
        type: text,
        label: email,
        values:
          [
            "marisol.kowalczyk@example.org",
            "rafael03@example.org",
            "thomas74@example.org",
            "chollis@example.net",
            "yolanda76@example.org",
            "nmcallister@example.org",
          ],
      }
    - {
        name: pw_digest,
        type: text,
        label: credential,
        values:
          [
            "$2b$12$iGJ3slAP/KjdGrHbjL2g0.khDgV86tBbWCItbjYzwFRg9cm2PDGkM",
            "$2b$12$UGoHw4mtshvnTPIaiv.m8bEpD/QXdZO9eoTMT8/58/E9pSMyTY41/",
            "$2b$12$oESulZLRrge7r4EUDvEWDNkDC3z2O9TGi6unhzJcdkfEUGmf0fp3D",
            "$2b$12$Mij.3y.yi9Eh1QZOMrdRjNd44WwMoUzNYOlgZ6cflf8a6vqyWBtiv",
            "$2b$12$UD/W1WJCHXJpLCE5dt0nsxx3DbCKGUgZ9psi7TmJdMZMBb3FZKy5V",
            "$2b$12$Zz2e2JPO0fMqDcWJ9cfocHdoMgu4CFjhCDtFKzgdoGjaCPIkijWgY",
          ],
      }
    - {
        name: last_ip,
        type: text,
        label: ip_address,
        values: ["198.51.100.233", "203.0.113.41", "198.51.100.169", "192.0.2.29", "203.0.113.13", "192.0.2.223"],
      }
    - {
        name: sms_nbr,
        type: text,
        label: phone,
        values: ["+15205550160", "+12535550102", "+15085550156", "+16085550142", "+15085550172", "+19725550114"],
      }
    - {
        name: proxy_name,
        type: text,
        label: name,
        values:
          [
            "Tamsin Lindgren",
            "Thomas Kowalczyk",
            "Thomas Baptiste",
            "Kwame Sorrell",
            "Colleen Whitcomb",
            "Walter Yamada",
          ],
      }
    - { name: email_verified, type: boolean, values: ["false", "false", "true", "false", "false", "true"] }
    - { name: phone_type, type: text, values: ["HOME", "MOBILE", "MOBILE", "HOME", "MOBILE", "HOME"] }
    - {
        name: last_login,
        type: date,
        values:
          [
            "2022-04-08 19:35:09",
            "2023-08-20 12:27:00",
            "2022-12-26 14:20:06",
            "2022-12-25 11:40:13",
            "2023-12-24 17:33:26",
            "2022-08-31 22:54:04",
          ],
      }
