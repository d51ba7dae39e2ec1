/** The words that column names are made of, by meaning, without accents, in the languages that operators publish in. */
const WORDS = {
  start: `start strt started starts starting begin began beginning from origin orig departure depart departed dep pickup
    pick picked pu checkout unlock unlocked undock undocked unplug source src debut origine emprunt inicio inicial origen retiro salida
    partida origem retirada desanclaje inizio partenza von beginn anfang abfahrt ausleihe ausleih vertrek lahto alku avgang fra
    wynajmu wypozyczenia afgang abhol abholung emprunte prise recogida 대여 출발 시작 승차`,
  end: `end ended ends ending stop stopped finish finished to until till destination dest dst arrival arrive arrived
    dropoff drop dropped do return returned checkin lock locked docked completed plug fin final arrivee retour destino arribo llegada
    fim chegada devolucion devolucao anclaje fine arrivo destinazione ende bis nach ziel ankunft ruckgabe rueckgabe
    eind einde aankomst paluu loppu slut slutt ankomst til zwrotu abgabe restitution 반납 도착 종료 하차`,
  // These tell a side only where no other word does.
  weakStart: 'st o 1 rent rental hire first out borrow',
  weakEnd: 'd 2 last target',
  time: `time times tm ts timestamp datetime dt dttm date day fecha data datum dato jour heure hora horario ora zeit
    uhrzeit zeitpunkt tijd tid tidspunkt aika czas epoch unix 일시 일자 시각 시간`,
  station: `station stations stn statn sta kiosk hub terminal stand dockingstation borne estacion cicloestacion estacao
    stazione stasjon asema aseman stacja stacji haltestelle 대여소 정류장`,
  place: 'location loc place site spot lieu lugar ort plats sted address adresse direccion',
  zone: 'zone zona area tract district taz cell neighborhood neighbourhood quartier barrio arrondissement geoid ward',
  id: 'id ids code number num no nr nbr key uuid identifier identifiant numero codigo nummer kod tunnus ref 번호',
  name: 'name nom nombre nome naam navn namn nimi nazwa label title bezeichnung 명',
  latitude: 'latitude lat latitud latitudine breite breitengrad breddegrad breedtegraad leveysaste 위도',
  longitude:
    'longitude lon lng long longitud longitudine langengrad laengengrad lengdegrad laengdegrad lengtegraad 경도',
  x: 'x',
  y: 'y',
  point: 'point geom geometry geolocation coordinates coords coord coordonnees position latlng latlon centroid wkt',
  duration: `duration dur elapsed duree duracion duracao durata dauer fahrzeit fahrtzeit duur varighet varighed
    varaktighet kesto tiempo temps tempo 이용시간`,
  distance: 'distance dist distancia distanza distanz entfernung strecke afstand avstand etaisyys 이용거리',
  length: 'length',
  seconds: 'seconds second secs sec s secondes segundos sekunden sekunder sek secondi',
  minutes: 'minutes minute mins min minutos minuten minutter minuter minuti 분',
  milliseconds: 'milliseconds millis msec ms',
  hours: 'hours hrs h heures horas stunden',
  metres: 'metres meters metre meter m metros',
  kilometres: 'kilometres kilometers kilometre kilometer km kms',
  miles: 'miles mile mi',
  member: 'member members membre miembro mitglied medlem subscriber abonne abonado registered',
  rider: `user rider customer client passholder pass membership subscription subsc usuario usager utilisateur nutzer kunde
    kunden bruker abonnement casual account`,
  kind: 'type kind category class role tipo typ art status',
  trip: `trip ride journey booking tour travel trajet course viaje recorrido viagem viaggio fahrt rit tur resa matka
    record reading sample observation`,
  valid: 'valid effective',
  // What a column may also say without changing its meaning.
  filler: `at on of in is the de du del la le el da di der g up off utc gmt local total tpep lpep details geo gps wgs 84
    wgs84 google route ciclo exact actual approx community census taxi cycling`,
  // A column with one of these words has none of the roles.
  other: `bike bicycle bici velo vehicle scooter cab driver vendor plan birth birthday year month week weekday weekend
    age gender sex description capacity docks racks slot battery request requested scheduled planned estimated
    predicted expected updated modified wait waiting idle pause paused fare price cost fee base count elevation
    altitude city region timezone tz zip postal legacy fetched retrieved queried 자전거 거치대`,
} as const;

export type Concept = keyof typeof WORDS;

export const VOCABULARY: ReadonlyMap<string, Concept> = new Map(
  Object.entries(WORDS).flatMap(([concept, words]) =>
    words
      .normalize('NFKD')
      .split(/\s+/)
      .map((word) => [word, concept as Concept]),
  ),
);
